import type { Wire } from '../types.ts';
import { type Context, findShapeFault, firstRepeated, refuse } from './check.ts';
import {
  checkEffort,
  checkSchema,
  gptVersion,
  isReasoningModel,
  refuseParameter,
  refuseShape,
} from './openai-common.ts';
import { RESPONSES_SHAPE } from './responses-shape.ts';

const ID_PREFIXES: Record<string, string> = {
  message: 'msg',
  reasoning: 'rs',
  function_call: 'fc',
  custom_tool_call: 'ctc',
};
const RESULT_TYPES: Record<string, string> = {
  function_call: 'function_call_output',
  custom_tool_call: 'custom_tool_call_output',
  tool_search_call: 'tool_search_output',
};

/** The test provider's ids say which reasoning an item followed, so that the rule needs no state. */
export const AFTER_REASONING = '_after_';

export function itemsOf({ input = [] }: Wire): Wire[] {
  if (typeof input === 'string') return [{ type: 'message', role: 'user', content: input }];
  return Array.isArray(input) ? input.map((item) => ({ type: 'message', ...item })) : input;
}

function refuseInput(message: string, status = 400): never {
  refuse(message, { param: 'input', status });
}

function checkCalls(items: Wire[], isContinuation: boolean): void {
  for (const [index, { type, call_id: id }] of items.entries()) {
    if (!id) continue;
    const isAnswer = (other: Wire): boolean => other.call_id === id && other.type === RESULT_TYPES[type];
    const isQuestion = (other: Wire): boolean => other.call_id === id && RESULT_TYPES[other.type] === type;
    if (type in RESULT_TYPES) {
      if (!items.slice(index).some(isAnswer)) refuseInput(`No tool output found for function call ${id}.`);
    } else if (!isContinuation && !items.slice(0, index).some(isQuestion)) {
      refuseInput(`No tool call found for function call output with call_id ${id}.`);
    }
  }
}

function checkReasoning(item: Wire, next: Wire, body: Wire, context: Context): void {
  const { id, encrypted_content: ciphertext } = item;
  if (ciphertext && !context.isIssued(ciphertext)) {
    refuse(`The encrypted content for item ${id} could not be verified.`, {
      code: 'invalid_encrypted_content',
    });
  }
  if (!ciphertext && body.store === false) {
    refuseInput(
      `Item with id '${id}' not found. Items are not persisted when \`store\` is set to false.`,
      404,
    );
  }
  if (!(next?.role === 'assistant' || /^reasoning$|_call$/.test(next?.type))) {
    refuseInput(`Item '${id}' of type 'reasoning' was provided without its required following item.`);
  }
}

function checkIds(items: Wire[]): void {
  const ids = items.map((item) => item.id).filter(Boolean);
  const repeated = firstRepeated(ids);
  if (repeated) refuseInput(`Duplicate item found with id ${repeated}.`);
  for (const [index, { id, type }] of items.entries()) {
    const prefix = ID_PREFIXES[type];
    if (!id || !prefix) continue;
    const param = `input[${index}].id`;
    if (!id.startsWith(prefix)) {
      refuse(`Invalid '${param}': '${id}'. Expected an ID that begins with '${prefix}'.`, { param });
    }
    const reasoningId = id.split(AFTER_REASONING)[1];
    if (reasoningId && !ids.includes(reasoningId)) {
      const missing = `its required 'reasoning' item: '${reasoningId}'`;
      refuseInput(`Item '${id}' of type '${type}' was provided without ${missing}.`);
    }
  }
}

function checkModel({ model, reasoning, include, text, temperature, top_p: topP }: Wire): void {
  const effort = reasoning?.effort;
  if (isReasoningModel(model)) {
    if (effort) checkEffort(model, effort, 'reasoning.effort');
    const version = gptVersion(model);
    const reasons = effort ? effort !== 'none' : version < 5.1 || version >= 5.5;
    if (reasons && (temperature ?? 1) !== 1) refuseParameter('temperature');
    if (reasons && (topP ?? 1) !== 1) refuseParameter('top_p');
  } else if (model.startsWith('gpt-')) {
    if (effort) refuseParameter('reasoning.effort');
    if ((text?.verbosity ?? 'medium') !== 'medium') refuseParameter('text.verbosity');
    if (include?.includes('reasoning.encrypted_content')) {
      refuse('Encrypted content is not supported with this model.', { param: 'include' });
    }
  }
}

function checkTools(body: Wire, items: Wire[]): void {
  const offered = [body, ...items].flatMap((holder) => holder.tools ?? []);
  const tools = offered.flatMap((tool) => tool.tools ?? tool);
  for (const [index, { type, parameters, strict }] of tools.entries()) {
    if (type === 'function' && parameters) checkSchema(parameters, strict, `tools[${index}].parameters`);
  }
  const { tool_choice: choice } = body;
  const isMet = choice?.name ? tools.some((tool) => tool.name === choice.name) : tools.length > 0;
  if ((choice === 'required' || choice?.name) && !isMet) {
    refuse("Tool choice not found in 'tools' parameter.", { param: 'tool_choice' });
  }
}

export function checkResponses(body: Wire, context: Context): void {
  const items = itemsOf(body);
  const fault = findShapeFault(RESPONSES_SHAPE, { ...body, input: items });
  if (fault) refuseShape(fault);
  const isContinuation = Boolean(body.previous_response_id ?? body.conversation);
  if (items.length === 0 && !isContinuation)
    refuseInput('One of "input" or "previous_response_id" must be provided.');
  checkModel(body);
  checkTools(body, items);
  checkIds(items);
  checkCalls(items, isContinuation);
  for (const [index, item] of items.entries()) {
    if (item.type === 'reasoning') checkReasoning(item, items[index + 1], body, context);
  }
  const format = body.text?.format;
  if (format?.strict) checkSchema(format.schema, true, 'text.format.schema');
  if (format?.type === 'json_object' && !/json/i.test(JSON.stringify(items))) {
    refuseInput("Response input messages must contain the word 'json' in some form to use 'json_object'.");
  }
}
