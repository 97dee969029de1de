// Text that continues a prompt, or fills the gap between a prompt and a suffix.
import type { JsonEdit } from '../../base/json/splice';
import { asString, type JsonObject } from '../../base/json/value';
import type { ProtocolName } from '../../config/schema/provider';
import { InexpressibleError } from '../client-error';
import type { Conversation, Settings } from '../conversation';
import { fitSettings } from '../fit/settings';
import { writeGeneration } from '../ollama/write-request';
import { forwardSettings } from '../ollama/write-settings';
import { partsOfType } from '../parts';
import { type PreparedRequest, prepareRequest } from '../prepare-request';
import type { ClientRequest, Destination } from '../protocol';
import { forwardTo, type Task, translateTo } from '../task';
import { infillRoute, writeInfill } from './infill-provider';
import { ollamaGenerateRoute } from './ollama-provider';
import { OPENAI_COMPLETION_ROUTES } from './openai-provider';

type Form = 'openai' | 'ollama';

/** The form of each protocol's route for raw completions, if it has one. */
const FORMS: Record<ProtocolName, Form | undefined> = {
  'openai-chat': 'openai',
  'openai-responses': 'openai',
  anthropic: undefined,
  ollama: 'ollama',
  gemini: undefined,
};

export function hasRawCompletions(protocol: ProtocolName): boolean {
  return FORMS[protocol] !== undefined;
}

/** Without `raw` or a suffix, Ollama puts the prompt into the model's chat template. */
function isQuestion({ protocol, document }: ClientRequest): boolean {
  return FORMS[protocol] === 'ollama' && !document.value.raw && !document.value.suffix;
}

function writeGap({ prompt, suffix }: JsonObject): JsonObject {
  return { prompt: [prompt ?? ''].flat()[0], suffix: asString(suffix) || undefined };
}

function writeSettings(settings: Settings): JsonObject {
  return {
    max_tokens: settings.maxTokens,
    temperature: settings.temperature,
    top_p: settings.topP,
    seed: settings.seed,
    presence_penalty: settings.presencePenalty,
    frequency_penalty: settings.frequencyPenalty,
    stop: settings.stop,
  };
}

/** OpenAI's default is 16 tokens, where Ollama's is no limit. */
const DEFAULT_MAX_TOKENS = 1024;

const NOT_IN_FIM = ['seed', 'presence_penalty', 'frequency_penalty'];

function refusing(to: Destination, fields: string[]): Destination {
  const refusedParams = [...(to.quirks.refusedParams ?? []), ...fields];
  return { ...to, quirks: { ...to.quirks, refusedParams } };
}

function prepareForOpenAi(request: ClientRequest, fitted: Conversation, to: Destination): PreparedRequest {
  const { completionRoute: kind = 'usual' } = to.quirks;
  const isInfill = kind === 'infill' && Boolean(request.document.value.suffix);
  const route = OPENAI_COMPLETION_ROUTES[kind === 'infill' ? 'usual' : kind];
  const settings = writeSettings(fitted.settings);
  if (FORMS[request.protocol] === 'openai' && kind !== 'fim' && !isInfill) {
    const asked = writeSettings(request.conversation.settings);
    const changed = Object.entries(settings).filter(([field, value]) => value !== asked[field]);
    const edits = changed.map(([field, value]) => ({ path: [field], value }));
    return forwardTo(route, request, to, edits);
  }
  const hasImage = fitted.messages.some(({ parts }) => partsOfType(parts, 'image').length > 0);
  if (hasImage || fitted.output) throw new InexpressibleError('images or a format in a raw completion');
  const written = {
    ...writeGap(request.document.value),
    ...settings,
    max_tokens: settings.max_tokens ?? Math.min(DEFAULT_MAX_TOKENS, to.maxOutput ?? DEFAULT_MAX_TOKENS),
    stream: to.stream,
  };
  if (isInfill) return translateTo(infillRoute, request, to, writeInfill(written));
  if (kind === 'fim') return translateTo(route, request, refusing(to, NOT_IN_FIM), written);
  return translateTo(route, request, to, {
    ...written,
    stream_options: to.stream ? { include_usage: true } : undefined,
  });
}

function prepareForOllama(request: ClientRequest, fitted: Conversation, to: Destination): PreparedRequest {
  const body = request.document.value;
  if (FORMS[request.protocol] === 'ollama') {
    const edits: JsonEdit[] = forwardSettings(request, fitted, to);
    if (to.systemPrompt && isQuestion(request)) {
      edits.push({ path: ['system'], value: [to.systemPrompt, body.system].filter(Boolean).join('\n\n') });
    }
    return forwardTo(ollamaGenerateRoute, request, to, edits);
  }
  const gap = writeGap(body);
  // Only the model's template knows how to mark a gap. Any other prompt must reach the model as it is.
  const raw = gap.suffix === undefined;
  return translateTo(ollamaGenerateRoute, request, to, { ...gap, raw, ...writeGeneration(fitted, to) });
}

export const completion: Task = {
  name: 'completion',
  prepare(request, destination, signatures) {
    const { conversation } = request;
    const fitted = { ...conversation, settings: fitSettings(conversation, destination) };
    const form = FORMS[destination.protocol];
    if (form === 'ollama') return prepareForOllama(request, fitted, destination);
    if (isQuestion(request)) return prepareRequest(request, destination, signatures);
    if (!form) throw new InexpressibleError('a raw prompt or a suffix');
    return prepareForOpenAi(request, fitted, destination);
  },
};
