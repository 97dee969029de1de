// Reads from a 400 what the target would need changed.
import type { Quirks } from '../config/presets/quirks';
import type { ErrorBody } from './error-body';
import type { Repair } from './failure';

export const UNSUPPORTED =
  /unsupported|not (currently |yet )?supported|does(n't| not) support|unknown[ _](name|field|param|arg)|unrecognized|not permitted|extra_forbidden|not allowed|unexpected (keyword|field|param|prop)|deprecated|cannot both be|is allowed for this model/i;

const SIGNATURE =
  /invalid.{0,20}signature|signature.{0,40}(invalid|not valid)|corrupted thought signature|encrypted[ _]content|thinking.{0,60}cannot be modified|expected `thinking`|type 'reasoning'|item with id 'rs_/i;

/** Without one of these it would be a different question. */
const ESSENTIAL_FIELDS = new Set([
  ...['model', 'messages', 'input', 'system', 'instructions', 'prompt', 'suffix', 'stream', 'n', 'options'],
  ...['tools', 'tool_choice', 'functions', 'response_format', 'format', 'text', 'output_config'],
  ...['audio', 'modalities', 'previous_response_id', 'conversation', 'dimensions'],
]);

const THINKING_FIELDS = new Set(['reasoning_effort', 'reasoning', 'thinking', 'think', 'enable_thinking']);

const QUIRK_SIGNS: [RegExp, Quirks][] = [
  [/missing.{0,20}thought[ _]signature/i, { requiresThoughtSignature: true }],
  [
    /reasoning_content.{0,80}(must be passed|is missing|required)|missing.{0,10}reasoning_content/i,
    { requiresReasoning: true, reasoningField: 'reasoning_content' },
  ],
  [/messages\W.{0,80}reasoning(_content)?\b|['"`]reasoning_content['"`]/i, { reasoningField: 'none' }],
  [/role.{0,80}\bdeveloper\b|\bdeveloper\b.{0,40}role/i, { noDeveloperRole: true }],
  [/system message must be at the beginning|unexpected role\W+system/i, { noLateSystem: true }],
  [/messages\W+\d+\W+role\b/i, { noDeveloperRole: true }],
  [/unexpected role\W+user\W+after role\W+tool/i, { noUserAfterTool: true }],
  [/tool call id was .{0,200}length of 9/i, { toolIds: 'nine-alphanumerics' }],
  [/unknown name .{0,60} at .{0,60}function_declarations/i, { schemaDialect: 'gemini' }],
  [/function tools with reasoning_effort are not supported/i, { noToolsWhileThinking: true }],
  [
    /thinking.{0,40}tool_choice|tool_choice.{0,80}thinking/i,
    { noForcedToolWhileThinking: true, thinkingField: 'thinking' },
  ],
  [/(no|invalid|lone|unpaired) (\w+ )?surrogate|surrogates not allowed/i, { noLoneSurrogates: true }],
  [/expected last role/i, { noPrefill: true }],
  [
    /messages\W+\d.{0,80}(is unsupported|extra inputs)|either content or tool_calls/i,
    { strictHistory: true },
  ],
  [/tools\W+\d+\W+type\b/i, { plainToolsOnly: true }],
  [/array schema missing items/i, { schemaDialect: 'openai' }],
  [/function_declarations.{0,200}items: missing/i, { schemaDialect: 'gemini' }],
];

const STATED_OUTPUT_LIMIT =
  /max_\w*tokens.{0,80}?(?:supports at most |(?:is|be) \[1, ?|less than or equal to `?|\d > )(\d+)/i;

/** A field such as `user` or `stop` is also an everyday word, so it must be quoted or introduced. */
function isNamed(field: string, { message, param }: ErrorBody): boolean {
  // Cerebras puts the kind of error where others put the field.
  if (param !== undefined && param !== 'validation_error') return param.split(/[.[]/)[0] === field;
  if (!/^\w+$/.test(field)) return false;
  if (field === 'think' && /support thinking/.test(message)) return true;
  const isDistinctive = field.includes('_') || field === 'temperature';
  const introduction = isDistinctive
    ? '\\b'
    : '(?:^|[\'"`]|body\\.|(?:parameter|argument|field|supplied)s?:? )';
  return new RegExp(`${introduction}${field}\\b`, 'i').test(message);
}

function repairField(field: string, sentFields: readonly string[]): Quirks {
  const isChat = sentFields.includes('messages');
  if (isChat && field === 'max_tokens') return { maxTokensField: 'max_completion_tokens' };
  if (field === 'max_completion_tokens') return { maxTokensField: 'max_tokens' };
  return { refusedParams: [field] };
}

function findFieldRepair(body: ErrorBody, sentFields: readonly string[]): Quirks | undefined {
  const isUnsupported = UNSUPPORTED.test(`${body.labels} ${body.message}`);
  const named = sentFields.filter((field) => isNamed(field, body));
  const refused = named.find(
    (field) => !ESSENTIAL_FIELDS.has(field) && (isUnsupported || THINKING_FIELDS.has(field)),
  );
  return refused === undefined ? undefined : repairField(refused, sentFields);
}

/** Assistants ask for as many tokens as their own maker's models give. */
export function findLimitRepair({ message }: ErrorBody): Repair | undefined {
  const maxOutput = Number(STATED_OUTPUT_LIMIT.exec(message)?.[1]);
  return maxOutput > 0 ? { name: 'output limit', quirks: { maxOutput } } : undefined;
}

export function findRepair(body: ErrorBody, sentFields: readonly string[]): Repair | undefined {
  const text = `${body.param ?? ''} ${body.labels} ${body.message}`;
  if (SIGNATURE.test(text)) return { name: 'signatures', withoutSignatures: true };
  const quirks = QUIRK_SIGNS.find(([sign]) => sign.test(text))?.[1] ?? findFieldRepair(body, sentFields);
  return quirks && { name: JSON.stringify(quirks), quirks };
}
