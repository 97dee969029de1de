// Errors whose cure is no edit of one member. Knowing them saves calls, and reaches further than the plainer forms.
import { UNSUPPORTED } from '../../health/wordings';
import { type Change, quirksChange } from './change';
import {
  ALTERNATING_ROLES,
  ONE_SYSTEM_MESSAGE,
  PLAIN_CONTENT,
  PLAIN_SCHEMAS,
  PLAIN_TOOLS,
} from './plainer-forms';

const SIGNATURE =
  /invalid.{0,20}signature|signature.{0,40}(invalid|not valid)|corrupted thought signature|encrypted[ _]content|thinking.{0,60}cannot be modified|expected `thinking`|type 'reasoning'|item with id 'rs_/i;

const BAD_VALUE = /empty|blank|\bnull\b|too (long|short)|(must|should) be/i;

const NO_DEVELOPER_ROLE = quirksChange('system in place of the developer role', { noDeveloperRole: true });
const NO_EARLIER_REASONING = quirksChange('without earlier reasoning', { reasoningField: 'none' });
const SHORT_IDS = quirksChange('call ids of nine characters', { toolIds: 'nine-alphanumerics' });
const GEMINI_SCHEMAS = quirksChange("tool schemas in Gemini's dialect", { schemaDialect: 'gemini' });

const NO_CALL_IDS: Change = {
  type: 'edit',
  name: 'calls and results without ids',
  matches: ['functionCall', 'functionResponse'].map((kind) => ({ place: `contents[].parts[].${kind}.id` })),
  beside: [],
};

const BEFORE_NAMED: [RegExp, Change][] = [
  [SIGNATURE, { type: 'signatures', name: 'without signatures', isOneOff: true }],
  [
    /missing.{0,20}thought[ _]signature/i,
    quirksChange('a stand-in for missing signatures', { requiresThoughtSignature: true }),
  ],
  [
    /reasoning_content.{0,80}(must be passed|is missing|required)|missing.{0,10}reasoning_content/i,
    quirksChange('reasoning with every call', {
      requiresReasoning: true,
      reasoningField: 'reasoning_content',
    }),
  ],
  [/messages\W.{0,80}reasoning(_content)?\b|['"`]reasoning_content['"`]/i, NO_EARLIER_REASONING],
  [/\bdeveloper\b|messages\W+\d+\W+role\b/i, NO_DEVELOPER_ROLE],
  [/system message|unexpected role\W+system/i, ONE_SYSTEM_MESSAGE],
  [
    /unexpected role\W+user\W+after role\W+tool/i,
    quirksChange('an assistant turn between a result and the user', { noUserAfterTool: true }),
  ],
  [/alternat|first message must/i, ALTERNATING_ROLES],
  [/tool call id was .{0,200}length of 9/i, SHORT_IDS],
  [
    /unknown name .{0,60} at .{0,60}function_declarations|function_declarations.{0,200}items: missing/i,
    GEMINI_SCHEMAS,
  ],
  [
    /array schema missing items/i,
    quirksChange('items for every list in a schema', { schemaDialect: 'openai' }),
  ],
  [
    /function tools with reasoning_effort are not supported/i,
    quirksChange('no reasoning beside tools', { noToolsWhileThinking: true }),
  ],
  [
    /thinking.{0,40}tool_choice|tool_choice.{0,80}thinking/i,
    quirksChange('no reasoning beside a forced tool', {
      noForcedToolWhileThinking: true,
      thinkingField: 'thinking',
    }),
  ],
  [/unknown name "id" at .{0,60}function_(call|response)/i, NO_CALL_IDS],
  [/surrogate/i, quirksChange('without halves of characters', { noLoneSurrogates: true })],
  [/expected last role|prefill/i, quirksChange('the user has the last word', { noPrefill: true })],
  [/tools\W+\d+\W+type\b/i, PLAIN_TOOLS],
  [/tool_reference/, PLAIN_CONTENT],
];

const AFTER_NAMED: [RegExp, Change][] = [
  [
    /messages\W+\d.{0,80}(is unsupported|extra inputs)|either content or tool_calls/i,
    quirksChange('a strict history', { strictHistory: true }),
  ],
  [/\$ref|\$defs|\b(one|any|all)Of\b|schema|grammar|regex/, PLAIN_SCHEMAS],
  [/\.parameters\b/, PLAIN_SCHEMAS],
  [/\b(custom|namespace)\b/, PLAIN_TOOLS],
  [/content.{0,60}(\bstr(ing)?\b|字符串)/i, quirksChange('text as a plain string', { textAsString: true })],
  [/(call|tool_use)[^ ]{0,12}[._ ]id\b/i, SHORT_IDS],
];

function matching(table: [RegExp, Change][], refusal: string): Change[] {
  return table.filter(([wording]) => wording.test(refusal)).map(([, change]) => change);
}

function limitUnderOtherName(refusal: string): Change[] {
  const names = (['max_completion_tokens', 'max_tokens'] as const).filter((name) => refusal.includes(name));
  const isAboutName = names.length === 2 || (names.length === 1 && UNSUPPORTED.test(refusal));
  if (!isAboutName) return [];
  return (['max_completion_tokens', 'max_tokens'] as const).map((maxTokensField) =>
    quirksChange(`the output limit as ${maxTokensField}`, { maxTokensField }),
  );
}

/** These go first, since removing the member that such an error names would be the wrong cure. */
export function changesInPlaceOfNamed(refusal: string): Change[] {
  // One message's faulty reasoning says nothing against that of the next conversation.
  const isAboutValue = BAD_VALUE.test(refusal) && !UNSUPPORTED.test(refusal);
  const changes = matching(BEFORE_NAMED, refusal).map((change) =>
    change === NO_EARLIER_REASONING && isAboutValue ? { ...change, isOneOff: true } : change,
  );
  return [...changes, ...limitUnderOtherName(refusal)];
}

/** These are broader than the removal of one member, so they go after it. */
export function changesAfterNamed(refusal: string): Change[] {
  return matching(AFTER_NAMED, refusal);
}
