import * as z from 'zod';
import { NAME } from './openai-common.ts';

const UNCHECKED_FIELDS = [
  ...['background', 'client_metadata', 'context_management', 'conversation', 'max_tool_calls', 'metadata'],
  ...['previous_response_id', 'prompt', 'prompt_cache_key', 'prompt_cache_retention', 'safety_identifier'],
  ...[
    'prompt_cache_options',
    'service_tier',
    'stream_options',
    'top_logprobs',
    'truncation',
    'moderation',
    'user',
  ],
];

const unchecked = z.unknown().optional();
const name = z.string().regex(NAME);
const callId = z.string().min(1).max(64);

const inputPart = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('input_text'), text: z.string() }),
  z.strictObject({
    type: z.literal('input_image'),
    image_url: z
      .string()
      .regex(/^(https?:\/\/|data:image\/)/)
      .nullish(),
    file_id: unchecked,
    detail: z.enum(['auto', 'low', 'high', 'original']).nullish(),
  }),
  z.looseObject({ type: z.literal('input_file') }),
]);
const outputPart = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('output_text'),
    text: z.string(),
    annotations: unchecked,
    logprobs: unchecked,
  }),
  z.strictObject({ type: z.literal('refusal'), refusal: z.string() }),
]);
const inputContent = z.union([z.string(), z.array(inputPart)]);

function item(type: string, shape: z.ZodRawShape): z.ZodObject {
  const id = z.string().regex(NAME).nullish();
  return z.strictObject({ type: z.literal(type), id, status: unchecked, ...shape });
}

const message = z.discriminatedUnion('role', [
  item('message', { role: z.enum(['user', 'system', 'developer']), content: inputContent }),
  item('message', {
    role: z.literal('assistant'),
    content: z.union([z.string(), z.array(outputPart)]),
    phase: unchecked,
  }),
]);

const plainTool = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('function'),
    name,
    description: z.string().nullish(),
    parameters: z.looseObject({}).nullish(),
    strict: z.boolean().nullish(),
    defer_loading: unchecked,
    output_schema: unchecked,
  }),
  z.looseObject({ type: z.literal('custom'), name }),
]);
const tool = z.discriminatedUnion('type', [
  plainTool,
  z.strictObject({ type: z.literal('namespace'), name, description: z.string(), tools: z.array(plainTool) }),
  z.looseObject({ type: z.enum(['web_search', 'tool_search', 'file_search', 'image_generation', 'mcp']) }),
]);

const call = { call_id: callId, name, namespace: unchecked, caller: unchecked };
const inputItem = z.discriminatedUnion('type', [
  message,
  item('reasoning', {
    summary: z.array(z.strictObject({ type: z.literal('summary_text'), text: z.string() })),
    content: z.array(z.unknown()).max(0).nullish(),
    encrypted_content: z.string().nullish(),
  }),
  item('function_call', { ...call, arguments: z.string() }),
  item('custom_tool_call', { ...call, input: z.string() }),
  item('function_call_output', {
    call_id: callId,
    output: inputContent,
    name: unchecked,
    namespace: unchecked,
  }),
  item('custom_tool_call_output', { call_id: callId, output: inputContent, name: unchecked }),
  item('tool_search_call', { call_id: callId.nullish(), execution: unchecked, arguments: z.looseObject({}) }),
  item('tool_search_output', { call_id: callId.nullish(), execution: unchecked, tools: z.array(tool) }),
  item('additional_tools', { role: z.literal('developer'), tools: z.array(tool) }),
  z.looseObject({ type: z.enum(['item_reference', 'web_search_call', 'compaction']) }),
]);

const format = z.discriminatedUnion('type', [
  z.strictObject({ type: z.enum(['text', 'json_object']) }),
  z.looseObject({ type: z.literal('json_schema'), name, schema: z.looseObject({}) }),
]);

/** For a request whose `input` is a list of items that each have their `type`. */
export const RESPONSES_SHAPE = z.strictObject({
  ...Object.fromEntries(UNCHECKED_FIELDS.map((field) => [field, unchecked])),
  model: z.string().min(1),
  instructions: z.string().nullish(),
  input: z.array(inputItem),
  tools: z.array(tool).nullish(),
  tool_choice: z.union([z.enum(['auto', 'none', 'required']), z.looseObject({ type: z.string() })]).nullish(),
  parallel_tool_calls: z.boolean().nullish(),
  text: z.strictObject({ format: format.nullish(), verbosity: unchecked }).nullish(),
  reasoning: z
    .strictObject({ effort: unchecked, summary: unchecked, context: unchecked, mode: unchecked })
    .nullish(),
  include: z.array(z.string()).nullish(),
  max_output_tokens: z.int().min(16).nullish(),
  temperature: z.number().min(0).max(2).nullish(),
  top_p: z.number().min(0).max(1).nullish(),
  store: z.boolean().nullish(),
  stream: z.boolean().nullish(),
});
