import type { Content, GenerateContentParameters, GenerateContentResponse } from '@google/genai';
import { DEFAULT_KEY, DEFAULT_QUESTION, readFinish } from './answer-parts.ts';
import type { Answer, AskOptions, DialogueFormat, Finish } from './types.ts';

const FINISH_REASONS: Record<string, Finish> = {
  STOP: 'stop',
  MAX_TOKENS: 'length',
  SAFETY: 'content_filter',
};

export const geminiTurn = (text: string) => ({ role: 'user', parts: [{ text }] });

/** Loaded on first use, since most tests never need it and it is large. */
export async function geminiClient({ url, key, headers }: Pick<AskOptions, 'url' | 'key' | 'headers'>) {
  const { GoogleGenAI } = await import('@google/genai');
  return new GoogleGenAI({
    vertexai: false,
    apiKey: key ?? DEFAULT_KEY,
    httpOptions: { baseUrl: url, headers },
  });
}

export async function askGemini(options: AskOptions): Promise<Answer<GenerateContentResponse[]>> {
  const { models } = await geminiClient(options);
  const { contents = [geminiTurn(DEFAULT_QUESTION.content)], generationConfig, ...rest } = options.body ?? {};
  // Cloned because the SDK rewrites schemas in place.
  const config = {
    ...structuredClone({ ...rest, ...(generationConfig as object) }),
    abortSignal: options.signal,
  };
  const request = { model: options.model, contents, config } as GenerateContentParameters;
  if (!options.stream) return toAnswer([await models.generateContent(request)]);
  const chunks: GenerateContentResponse[] = [];
  for await (const chunk of await models.generateContentStream(request)) chunks.push(chunk);
  return toAnswer(chunks);
}

function contentsOf(chunks: GenerateContentResponse[]): Content[] {
  return chunks.flatMap((chunk) => chunk.candidates?.[0]?.content ?? []);
}

/** The SDK has no accumulator, and takes a stream that just stops for a whole one. */
function toAnswer(chunks: GenerateContentResponse[]): Answer<GenerateContentResponse[]> {
  const parts = contentsOf(chunks).flatMap((content) => content.parts ?? []);
  const textOf = (isThought: boolean) =>
    parts.map((part) => (Boolean(part.thought) === isThought && part.text) || '').join('');
  const calls = parts.flatMap(({ functionCall: call }) =>
    call ? { id: call.id, name: call.name as string, arguments: call.args } : [],
  );
  const reason = chunks.map((chunk) => chunk.candidates?.[0]?.finishReason).findLast(Boolean);
  const isBlocked = chunks.some((chunk) => chunk.promptFeedback?.blockReason);
  const usage = chunks
    .map((chunk) => chunk.usageMetadata)
    .findLast((one) => one?.promptTokenCount !== undefined);
  return {
    text: textOf(false),
    reasoning: textOf(true),
    tool_calls: calls,
    finish: isBlocked ? 'content_filter' : readFinish(FINISH_REASONS, reason, calls.length),
    input_tokens: usage?.promptTokenCount ?? null,
    output_tokens: usage ? (usage.candidatesTokenCount ?? 0) + (usage.thoughtsTokenCount ?? 0) : null,
    cached_tokens: usage?.cachedContentTokenCount ?? null,
    native: chunks,
  };
}

export const geminiDialogue: DialogueFormat<GenerateContentResponse[]> = {
  historyField: 'contents',
  userTurn: geminiTurn,
  tool: ({ parameters, ...named }) => ({
    functionDeclarations: [{ ...named, parametersJsonSchema: parameters }],
  }),
  // The SDK's chats keep each chunk as an entry of its own. Gemini CLI joins them, and drops the thoughts.
  assistantTurn({ native }, keepReasoning) {
    const contents = contentsOf(native);
    const parts = contents.flatMap((content) => content.parts ?? []).filter((part) => !part.thought);
    return keepReasoning ? contents : [{ role: 'model', parts }];
  },
  toolResults(results) {
    const parts = results.map(({ call: { id, name }, output }) => ({
      functionResponse: { id, name, response: { output } },
    }));
    return [{ role: 'user', parts }];
  },
};
