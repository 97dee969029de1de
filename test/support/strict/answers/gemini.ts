import { sign } from '../signatures.ts';
import type { AnswerFormat, Turn, Wire } from '../types.ts';
import { dataFrame, pieces } from './frames.ts';

function chunkOf({ request, id }: Turn, parts: Wire[], ending = {}): Wire {
  const candidate = { content: { parts, role: 'model' }, ...ending, index: 0 };
  return { candidates: [candidate], modelVersion: request.model, responseId: id };
}

function lastChunkOf(turn: Turn, parts: Wire[]): Wire {
  const { input, output } = turn.usage;
  const thoughtsTokenCount = Math.floor(output / 2);
  const usageMetadata = {
    promptTokenCount: input,
    candidatesTokenCount: output - thoughtsTokenCount,
    totalTokenCount: input + output,
    thoughtsTokenCount,
  };
  return { ...chunkOf(turn, parts, { finishReason: 'STOP' }), usageMetadata };
}

function partsOf({ request, reasoning, text, calls, account }: Turn, split: typeof pieces): Wire[] {
  const shown = request.generationConfig?.thinkingConfig?.includeThoughts ? reasoning : '';
  return [
    ...split(shown).map((piece) => ({ text: piece, thought: true })),
    ...split(text).map((piece) => ({ text: piece })),
    // Only the first of parallel calls is signed, and older models give no ids.
    ...calls.map(({ id, name, arguments: args }, index) => ({
      functionCall: { name, args, id: /gemini-2/.test(request.model) ? undefined : id },
      thoughtSignature: index === 0 ? sign(account) : undefined,
    })),
  ];
}

export const geminiAnswers: AnswerFormat = {
  contentType: 'text/event-stream',
  whole: (turn) =>
    lastChunkOf(
      turn,
      partsOf(turn, (text) => [text].filter(Boolean)),
    ),
  stream: (turn) => ({
    frames: partsOf(turn, pieces).map((part) => dataFrame(chunkOf(turn, [part]))),
    ending: [dataFrame(lastChunkOf(turn, [{ text: '' }]))],
  }),
};
