// The fields of a chat request, as each provider knows them.
import * as z from 'zod';
import type { Flavour } from '../types.ts';
import { NAME } from './openai-common.ts';

const COMMON = ['temperature', 'top_p', 'presence_penalty', 'frequency_penalty', 'n', 'reasoning_effort'];
const OPENAI = [
  ...['max_completion_tokens', 'seed', 'user', 'store', 'metadata', 'service_tier', 'logprobs'],
  ...['top_logprobs', 'logit_bias', 'modalities', 'audio', 'prediction', 'verbosity', 'prompt_cache_key'],
  ...['prompt_cache_retention', 'safety_identifier', 'web_search_options', 'functions', 'function_call'],
  ...['moderation', 'prompt_cache_options'],
];

interface Dialect {
  fields: string[];
  /** It ignores top-level fields that it does not know. */
  isOpen?: boolean;
  /** The only fields that its messages may have beside the standard ones. Absent: it ignores any. */
  messageFields?: string[];
  hasDeveloperRole?: boolean;
  parts: ('image_url' | 'file' | 'input_audio')[];
}

const DIALECTS: Partial<Record<Flavour, Dialect>> = {
  'openai-chat': { fields: OPENAI, hasDeveloperRole: true, parts: ['image_url', 'file', 'input_audio'] },
  gemini: {
    fields: ['max_completion_tokens', 'extra_body', 'user', 'modalities', 'service_tier'],
    hasDeveloperRole: true,
    parts: ['image_url', 'file', 'input_audio'],
  },
  mistral: {
    fields: ['random_seed', 'safe_prompt', 'prediction', 'prompt_mode', 'metadata', 'prompt_cache_key'],
    messageFields: ['prefix'],
    parts: ['image_url', 'file'],
  },
  deepseek: { fields: [], isOpen: true, parts: ['image_url', 'file'] },
  groq: {
    fields: [
      'max_completion_tokens',
      'seed',
      'user',
      'service_tier',
      'reasoning_format',
      'include_reasoning',
    ],
    messageFields: ['reasoning'],
    hasDeveloperRole: true,
    parts: ['image_url', 'file'],
  },
  cerebras: {
    fields: ['max_completion_tokens', 'seed', 'user', 'logprobs', 'top_logprobs', 'reasoning_format'],
    messageFields: ['reasoning'],
    parts: ['image_url', 'file'],
  },
};

const name = z.string().regex(NAME);
const text = z.looseObject({ type: z.literal('text'), text: z.string() });
const refusal = z.looseObject({ type: z.literal('refusal'), refusal: z.string() });
const imageUrl = z.looseObject({
  url: z.string().regex(/^(https?:\/\/|data:image\/)/),
  detail: z.enum(['auto', 'low', 'high']).nullish(),
});
const PARTS = {
  image_url: z.looseObject({ type: z.literal('image_url'), image_url: imageUrl }),
  file: z.looseObject({ type: z.literal('file'), file: z.looseObject({}) }),
  input_audio: z.looseObject({ type: z.literal('input_audio') }),
};

function content(...parts: z.ZodObject[]): z.ZodType {
  return z.union([z.string(), z.array(z.discriminatedUnion('type', [text, ...parts])).min(1)]);
}

function anyOf(fields: string[]): Record<string, z.ZodType> {
  return Object.fromEntries(fields.map((field) => [field, z.unknown().optional()]));
}

function messageShape({ messageFields, hasDeveloperRole, parts }: Dialect, isOpenAi: boolean): z.ZodType {
  const object = (shape: z.ZodRawShape): z.ZodObject =>
    messageFields ? z.strictObject({ ...anyOf(['name', ...messageFields]), ...shape }) : z.looseObject(shape);
  const called = z.looseObject({ name, arguments: z.string() });
  const id = z.string().min(1);
  const call = z.discriminatedUnion('type', [
    object({ id, type: z.literal('function'), function: called, index: z.number().optional() }),
    ...(isOpenAi ? [object({ id, type: z.literal('custom'), custom: z.looseObject({ name }) })] : []),
  ]);
  return z.discriminatedUnion('role', [
    object({ role: z.enum(hasDeveloperRole ? ['system', 'developer'] : ['system']), content: content() }),
    object({ role: z.literal('user'), content: content(...parts.map((part) => PARTS[part])) }),
    object({ role: z.literal('tool'), content: content(), tool_call_id: id }),
    object({
      role: z.literal('assistant'),
      content: content(refusal).nullish(),
      tool_calls: z.array(call).min(1).nullish(),
    }),
  ]);
}

function requestShape(dialect: Dialect, isOpenAi: boolean): z.ZodType {
  const definition = z.looseObject({
    name,
    description: z.string().nullish(),
    parameters: z.looseObject({}).optional(),
  });
  const tool = z.discriminatedUnion('type', [
    z.looseObject({ type: z.literal('function'), function: definition }),
    ...(isOpenAi ? [z.looseObject({ type: z.literal('custom'), custom: z.looseObject({ name }) })] : []),
  ]);
  const format = z.discriminatedUnion('type', [
    z.strictObject({ type: z.enum(['text', 'json_object']) }),
    z.strictObject({ type: z.literal('json_schema'), json_schema: z.looseObject({ name }) }),
  ]);
  return (dialect.isOpen ? z.looseObject : z.strictObject)({
    ...anyOf([...COMMON, ...dialect.fields]),
    model: z.string().min(1),
    messages: z.array(messageShape(dialect, isOpenAi)).min(1),
    tools: z.array(tool).nullish(),
    tool_choice: z
      .union([z.enum(['auto', 'none', 'required']), z.looseObject({ type: z.string() })])
      .nullish(),
    parallel_tool_calls: z.boolean().nullish(),
    response_format: format.nullish(),
    max_tokens: z.int().min(1).nullish(),
    temperature: z.number().min(0).max(2).nullish(),
    stop: z.union([z.string(), z.array(z.string()).max(4)]).nullish(),
    stream: z.boolean().nullish(),
    stream_options: z.looseObject({}).nullish(),
  });
}

export const CHAT_SHAPES = Object.fromEntries(
  Object.entries(DIALECTS).map(([flavour, dialect]) => [
    flavour,
    requestShape(dialect, flavour === 'openai-chat'),
  ]),
);
