import * as z from 'zod';

const UNCHECKED_FIELDS = [
  ...['metadata', 'service_tier', 'container', 'context_management', 'mcp_servers', 'inference_geo'],
  ...['cache_control', 'output_format', 'speed', 'compaction', 'diagnostics', 'fallbacks', 'thread'],
];

const unchecked = z.unknown().optional();
const words = z.string().regex(/\S/, 'text content blocks must contain non-whitespace text');
const callId = z.string().regex(/^[a-zA-Z0-9_-]+$/, "String should match pattern '^[a-zA-Z0-9_-]+$'");
const cacheControl = z.looseObject({ type: z.literal('ephemeral') }).nullish();

function block(type: string, shape: z.ZodRawShape): z.ZodObject {
  return z.strictObject({ type: z.literal(type), cache_control: cacheControl, ...shape });
}

function source(mediaTypes: string[], otherTypes: string[]): z.ZodType {
  return z.discriminatedUnion('type', [
    z.strictObject({ type: z.literal('base64'), media_type: z.enum(mediaTypes), data: z.base64().min(1) }),
    z.strictObject({ type: z.literal('url'), url: z.string().regex(/^https?:/) }),
    z.looseObject({ type: z.enum(otherTypes) }),
  ]);
}

const text = block('text', { text: words, citations: unchecked });
const image = block('image', {
  source: source(['image/jpeg', 'image/png', 'image/gif', 'image/webp'], ['file']),
});
const document = block('document', {
  source: source(['application/pdf'], ['file', 'text', 'content']),
  title: unchecked,
  context: unchecked,
  citations: unchecked,
});
const searchResult = z.looseObject({ type: z.literal('search_result') });

function content(...blocks: z.ZodObject[]): z.ZodType {
  return z.union([z.string(), z.array(z.discriminatedUnion('type', [text, ...blocks]))]);
}

const toolResult = block('tool_result', {
  tool_use_id: callId,
  content: content(
    image,
    document,
    searchResult,
    block('tool_reference', { tool_name: z.string() }),
  ).optional(),
  is_error: z.boolean().optional(),
});

const message = z.discriminatedUnion('role', [
  z.strictObject({ role: z.literal('user'), content: content(image, document, searchResult, toolResult) }),
  z.strictObject({
    role: z.literal('assistant'),
    content: content(
      z.strictObject({ type: z.literal('thinking'), thinking: z.string(), signature: z.string() }),
      z.strictObject({ type: z.literal('redacted_thinking'), data: z.string() }),
      block('tool_use', {
        id: callId,
        name: z.string().min(1).max(200),
        input: z.looseObject({}),
        caller: unchecked,
      }),
      z.looseObject({ type: z.enum(['server_tool_use', 'web_search_tool_result', 'compaction']) }),
    ),
  }),
  z.strictObject({
    role: z.literal('system'),
    content: content(z.looseObject({ type: z.enum(['tool_addition', 'tool_removal']) })),
    output_config: unchecked,
    clear_at: unchecked,
  }),
]);

const tool = z.union([
  z.strictObject({
    type: z.literal('custom').nullish(),
    name: z.string().regex(/^[a-zA-Z0-9_-]{1,128}$/),
    description: z.string().optional(),
    input_schema: z.looseObject({ type: z.literal('object') }),
    cache_control: cacheControl,
    strict: unchecked,
    defer_loading: unchecked,
    eager_input_streaming: unchecked,
    input_examples: unchecked,
    allowed_callers: unchecked,
  }),
  z.looseObject({ type: z.string().regex(/_\d{8}$/) }),
]);

const oneAtATime = { disable_parallel_tool_use: z.boolean().optional() };
const toolChoice = z.discriminatedUnion('type', [
  z.strictObject({ type: z.enum(['auto', 'any']), ...oneAtATime }),
  z.strictObject({ type: z.literal('tool'), name: z.string(), ...oneAtATime }),
  z.strictObject({ type: z.literal('none') }),
]);

const thinking = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('enabled'), budget_tokens: z.int().min(1024), display: unchecked }),
  z.looseObject({ type: z.literal('adaptive'), budget_tokens: z.undefined().optional() }),
  z.strictObject({ type: z.enum(['disabled', 'between_tools']) }),
]);

export const ANTHROPIC_SHAPE = z.strictObject({
  ...Object.fromEntries(UNCHECKED_FIELDS.map((field) => [field, unchecked])),
  model: z.string().min(1),
  max_tokens: z.int('Field required').min(1),
  system: content().optional(),
  messages: z.array(message).min(1, 'at least one message is required'),
  tools: z.array(tool).optional(),
  tool_choice: toolChoice.optional(),
  thinking: thinking.optional(),
  output_config: z.strictObject({ effort: unchecked, format: unchecked, task_budget: unchecked }).optional(),
  stop_sequences: z
    .array(z.string().regex(/\S/, 'each stop sequence must contain non-whitespace'))
    .optional(),
  temperature: z.number().min(0).max(1).optional(),
  top_p: z.number().min(0).max(1).optional(),
  top_k: z.int().min(0).optional(),
  stream: z.boolean().optional(),
});
