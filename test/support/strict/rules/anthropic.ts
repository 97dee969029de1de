import type { Wire } from '../types.ts';
import { checkModel, claudeOf, isThinking } from './anthropic-models.ts';
import { ANTHROPIC_SHAPE } from './anthropic-shape.ts';
import { type Context, findShapeFault, firstRepeated, refuse } from './check.ts';

interface Turn {
  role: string;
  blocks: Wire[];
}

export function blocksOf(content: Wire = []): Wire[] {
  return typeof content === 'string' ? [{ type: 'text', text: content }] : content;
}

function ofType(turn: Turn | undefined, type: string): Wire[] {
  return turn?.blocks.filter((block) => block.type === type) ?? [];
}

function isThought(block: Wire): boolean {
  return block?.type === 'thinking' || block?.type === 'redacted_thinking';
}

/** Neighbouring messages of one role count as one. */
function turnsOf(messages: Wire[]): Turn[] {
  const turns: Turn[] = [];
  for (const { role, content } of messages) {
    if (turns.at(-1)?.role !== role) turns.push({ role, blocks: [] });
    turns.at(-1)?.blocks.push(...blocksOf(content));
  }
  return turns;
}

function checkMessages({ messages, model }: Wire): void {
  for (const [index, { role, content, output_config: config }] of messages.entries()) {
    if (role === 'system' && (index === 0 || claudeOf(model).version < 4.8)) {
      refuse('messages: Unexpected role "system". The Messages API accepts a top-level `system` parameter.');
    }
    const mayBeEmpty = config || (role === 'assistant' && index === messages.length - 1);
    const isEmpty = typeof content === 'string' ? content.trim() === '' : content.length === 0;
    if (isEmpty && !mayBeEmpty) refuse(`messages.${index}: all messages must have non-empty content`);
  }
}

function checkCalls(turns: Turn[]): void {
  const allIds = turns.flatMap((turn) => ofType(turn, 'tool_use')).map((call) => call.id);
  if (firstRepeated(allIds)) refuse('messages: `tool_use` ids must be unique');
  for (let index = 0; index <= turns.length; index++) {
    const asked = ofType(turns[index - 1], 'tool_use').map((call) => call.id);
    const results = ofType(turns[index], 'tool_result');
    const answered = results.map((result) => result.tool_use_id);
    const stray = answered.find((id) => !asked.includes(id));
    if (stray)
      refuse(`messages.${index}: unexpected \`tool_use_id\` found in \`tool_result\` blocks: ${stray}.`);
    if (firstRepeated(answered)) refuse(`messages.${index}: each tool_use must have a single result.`);
    const leading = turns[index]?.blocks.slice(0, asked.length).map((block) => block.tool_use_id);
    const open = asked.find((id) => !leading?.includes(id));
    if (open) {
      refuse(
        `messages.${index - 1}: \`tool_use\` ids were found without \`tool_result\` blocks immediately after: ${open}.`,
      );
    }
    if (results.some((result) => result.is_error && !result.content?.length)) {
      refuse(`messages.${index}: content cannot be empty if \`is_error\` is true`);
    }
  }
}

function checkThoughts(turns: Turn[], context: Context): void {
  for (const [index, { blocks }] of turns.entries()) {
    const thoughts = blocks.filter(isThought);
    if (thoughts.length === 0) continue;
    if (!thoughts.every((block) => context.isIssued(block.signature ?? block.data, block.thinking))) {
      refuse(`messages.${index}.content.0: Invalid \`signature\` in \`thinking\` block`);
    }
    if (!isThought(blocks[0])) {
      refuse(
        `messages.${index}.content.0: If an assistant message contains any thinking blocks, the first block must be \`thinking\`.`,
      );
    }
    if (isThought(blocks.at(-1))) {
      refuse(`messages.${index}: The final block in an assistant message cannot be \`thinking\`.`);
    }
  }
}

/** The assistant's current turn runs through the whole tool loop, and on a budget it must open with thinking. */
function checkCurrentTurn(body: Wire, turns: Turn[]): void {
  const start = turns.findLastIndex(
    (turn) => turn.role === 'user' && ofType(turn, 'tool_result').length === 0,
  );
  const steps = turns.slice(start + 1).filter((turn) => turn.role === 'assistant');
  const opensWithThought = [steps[0], steps.at(-1)].some((step) => isThought(step?.blocks[0]));
  if (body.thinking?.type === 'enabled' && steps.length > 0 && !opensWithThought) {
    refuse(
      'Expected `thinking` or `redacted_thinking`. When `thinking` is enabled, a final `assistant` message must start with a thinking block.',
    );
  }
  const last = turns.at(-1);
  if (last?.role !== 'assistant') return;
  if (claudeOf(body.model).version >= 4.6 || body.output_config?.format) {
    refuse(
      'This model does not support assistant message prefill. The conversation must end with a user message.',
    );
  }
  if (/\s$/.test(last.blocks.at(-1)?.text ?? '')) {
    refuse('messages: final assistant content cannot end with trailing whitespace');
  }
  if (!isThinking(body) && last.blocks.some(isThought)) {
    refuse(
      'When thinking is disabled, an `assistant` message in the final position cannot contain `thinking`.',
    );
  }
}

function checkTools({ tools = [], tool_choice: choice }: Wire): void {
  const names = tools.map((tool: Wire) => tool.name);
  if (firstRepeated(names)) refuse('tools: Tool names must be unique.');
  if (tools.some(({ input_schema: schema = {} }: Wire) => schema.oneOf || schema.anyOf || schema.allOf)) {
    refuse('tools: input_schema does not support oneOf, allOf, or anyOf at the top level');
  }
  if (choice?.type === 'any' && names.length === 0)
    refuse('tool_choice may only be specified while providing tools');
  if (choice?.name && !names.includes(choice.name))
    refuse(`Tool '${choice.name}' not found in provided tools`);
}

function checkCacheMarks(body: Wire, turns: Turn[]): void {
  const blocks = [...(body.tools ?? []), ...blocksOf(body.system), ...turns.flatMap((turn) => turn.blocks)];
  const marks = blocks.filter((block) => block.cache_control).length;
  if (marks > 4) refuse(`A maximum of 4 blocks with cache_control may be provided. Found ${marks}.`);
}

export function checkAnthropic(body: Wire, context: Context): void {
  const { headers } = context;
  if (headers && !headers['anthropic-version']) refuse('anthropic-version: header is required');
  if (
    headers &&
    body.context_management &&
    !String(headers['anthropic-beta']).includes('context-management')
  ) {
    refuse('context_management: Extra inputs are not permitted');
  }
  const fault = findShapeFault(ANTHROPIC_SHAPE, body);
  if (fault)
    refuse(`${fault.path.join('.')}: ${fault.isUnknown ? 'Extra inputs are not permitted' : fault.message}`);
  checkModel(body);
  checkMessages(body);
  const turns = turnsOf(body.messages);
  checkCalls(turns);
  checkThoughts(turns, context);
  checkCurrentTurn(body, turns);
  checkTools(body);
  checkCacheMarks(body, turns);
}
