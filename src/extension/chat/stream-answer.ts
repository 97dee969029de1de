import type { OpenAI } from 'openai';
import { FrameSplitter } from '../../protocols/framing';

export type AnswerPiece =
  { type: 'text'; text: string } | { type: 'tool-call'; id: string; name: string; input: object };

export interface ChatEndpoint {
  /** With `/v1`. */
  baseUrl: string;
  key: string;
}

interface PendingCall {
  id: string;
  name: string;
  input: string;
}

type Chunk = OpenAI.ChatCompletionChunk & { error?: { message: string } };

/** Text comes as it arrives. Tool calls come at a clean end, so that a broken answer never runs half of them. */
export async function* streamAnswer(
  endpoint: ChatEndpoint,
  request: OpenAI.ChatCompletionCreateParamsStreaming,
  signal: AbortSignal,
): AsyncGenerator<AnswerPiece> {
  const calls = new Map<number, PendingCall>();
  let finishReason: string | undefined;
  for await (const { choices, error } of readChunks(await post(endpoint, request, signal))) {
    if (error) throw new Error(error.message);
    const { delta, finish_reason } = choices?.[0] ?? {};
    const text = delta?.content || delta?.refusal;
    if (text) yield { type: 'text', text };
    for (const { index, id, function: piece } of delta?.tool_calls ?? []) {
      const call = calls.get(index) ?? { id: id ?? '', name: '', input: '' };
      call.name ||= piece?.name ?? '';
      call.input += piece?.arguments ?? '';
      calls.set(index, call);
    }
    finishReason = finish_reason ?? finishReason;
  }
  if (!finishReason) throw new Error('The answer broke off. Try again.');
  yield* [...calls.values()].map(finishCall);
}

async function post({ baseUrl, key }: ChatEndpoint, request: object, signal: AbortSignal): Promise<Response> {
  const response = await fetch(`${baseUrl}/chat/completions`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${key}`,
      'content-type': 'application/json',
      'user-agent': 'turnout-editor-chat',
    },
    body: JSON.stringify(request),
    redirect: 'error',
    signal,
  });
  if (response.ok) return response;
  const body = (await response.json().catch(() => undefined)) as Partial<Chunk> | undefined;
  throw new Error(body?.error?.message ?? `Turnout answered with status ${response.status}.`);
}

async function* readChunks({ body }: Response): AsyncGenerator<Chunk> {
  const splitter = new FrameSplitter('sse');
  for await (const bytes of body ?? []) {
    for (const { data } of splitter.push(Buffer.from(bytes))) {
      if (data && data !== '[DONE]') yield JSON.parse(data);
    }
  }
}

function finishCall({ id, name, input }: PendingCall): AnswerPiece {
  try {
    return { type: 'tool-call', id, name, input: JSON.parse(input || '{}') };
  } catch {
    throw new Error(`The model's call of ${name} was cut off or is not JSON. Try again.`);
  }
}
