// Reads the text out of an answer in any of the four protocols, with none of the proxy's own code.
import type { Reply } from './client';

interface ChatDelta {
  content?: string;
  tool_calls?: { function: { arguments?: string } }[];
}

interface Piece {
  type?: string;
  done?: boolean;
  delta?: string | { text?: string; partial_json?: string };
  message?: { content?: unknown };
  choices?: { delta?: ChatDelta; message?: ChatDelta; finish_reason?: string | null }[];
}

function textOf({ choices, delta, message }: Piece): string {
  const said = choices?.[0]?.delta ?? choices?.[0]?.message;
  if (said) return said.content ?? said.tool_calls?.[0]?.function.arguments ?? '';
  if (delta) return typeof delta === 'string' ? delta : (delta.text ?? delta.partial_json ?? '');
  return typeof message?.content === 'string' ? message.content : '';
}

function isEnding({ type, done, choices }: Piece): boolean {
  return (
    type === 'message_stop' || type === 'response.completed' || Boolean(done || choices?.[0]?.finish_reason)
  );
}

/** Throws unless the answer has a proper ending, and its text or its tool call's arguments are `expected`. */
export function checkAnswer({ status, text }: Reply, expected: string): void {
  const pieces: Piece[] = text
    .split('\n')
    .map((line) => line.replace(/^data: ?/, ''))
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  if (status === 200 && pieces.some(isEnding) && pieces.map(textOf).join('') === expected) return;
  throw new Error(`A wrong answer, with status ${status}, that ends in: ${text.slice(-300)}`);
}
