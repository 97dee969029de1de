// Google's own API. Its SDK's types and the recorded traffic give the shape, and its guides the rest.
import type { Wire } from '../types.ts';
import { bracketed, type Context, findShapeFault, firstRepeated, refuse } from './check.ts';
import { GEMINI_SHAPE } from './gemini-shape.ts';

const STAND_IN = 'skip_thought_signature_validator';
const KINDS = ['text', 'inlineData', 'fileData', 'functionCall', 'functionResponse'];

const inSnakeCase = (text: string) => text.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const held = (entry: Wire, kind: string): Wire[] =>
  entry?.parts.flatMap((part: Wire) => part[kind] ?? []) ?? [];

function checkShape(body: Wire): void {
  const fault = findShapeFault(GEMINI_SHAPE, body);
  if (!fault) return;
  const { path, isUnknown, message } = fault;
  if (!isUnknown) refuse(`Invalid value at '${inSnakeCase(bracketed(path))}' (${message})`);
  const place = path.length > 1 ? ` at '${inSnakeCase(bracketed(path.slice(0, -1)))}'` : '';
  refuse(`Invalid JSON payload received. Unknown name "${String(path.at(-1))}"${place}: Cannot find field.`);
}

/** The SDK's chats send a streamed answer back as one entry for each chunk. */
function withModelRunsJoined(contents: Wire[]): Wire[] {
  const turns: Wire[] = [];
  for (const { role = 'user', parts } of contents) {
    if (role === 'model' && turns.at(-1)?.role === role) turns.at(-1).parts.push(...parts);
    else turns.push({ role, parts: [...parts] });
  }
  return turns;
}

function checkParts(contents: Wire[], { isIssued }: Context, isOld: boolean): void {
  for (const [index, { parts = [] }] of contents.entries()) {
    if (parts.length === 0)
      refuse(`GenerateContentRequest.contents[${index}].parts: contents.parts must not be empty.`);
    for (const part of parts) {
      if (KINDS.filter((kind) => kind in part).length !== 1) {
        refuse(`contents[${index}].parts: required oneof field 'data' must have one initialized field`);
      }
      if (isOld && part.functionResponse?.parts)
        refuse('Multimodal function responses are not supported for this model.');
      const { thoughtSignature = STAND_IN } = part;
      if (thoughtSignature !== STAND_IN && !isIssued(thoughtSignature))
        refuse('Corrupted thought signature.');
    }
  }
}

/** An id is optional on either side. */
function areAnswered(calls: Wire[], results: Wire[]): boolean {
  const namesOf = (items: Wire[]) => JSON.stringify(items.map(({ name }) => name).sort());
  const hasCall = ({ id }: Wire) => !id || calls.some((call) => !call.id || call.id === id);
  return namesOf(calls) === namesOf(results) && results.every(hasCall);
}

function checkPairs(turns: Wire[]): void {
  if (held(turns[0], 'functionCall').length > 0) {
    refuse(
      'Please ensure that function call turn comes immediately after a user turn or after a function response turn.',
    );
  }
  for (let index = 0; index <= turns.length; index++) {
    if (areAnswered(held(turns[index - 1], 'functionCall'), held(turns[index], 'functionResponse'))) continue;
    refuse(
      'Please ensure that the number of function response parts is equal to the number of function call parts of the function call turn.',
    );
  }
}

/** Only the steps since the user last spoke are checked. */
function checkSigned(turns: Wire[]): void {
  const start = turns.findLastIndex(
    (turn) => turn.role === 'user' && held(turn, 'functionResponse').length === 0,
  );
  for (const { parts } of turns.slice(start + 1)) {
    const call = parts.find((part: Wire) => part.functionCall);
    if (call && !call.thoughtSignature)
      refuse('Function call is missing a thought_signature in functionCall parts.');
  }
}

function checkSettings({ tools = [], toolConfig, generationConfig = {} }: Wire, isOld: boolean): void {
  const names = tools.flatMap((tool: Wire) => tool.functionDeclarations ?? []).map(({ name }: Wire) => name);
  if (firstRepeated(names)) refuse(`Duplicate function declaration found: ${firstRepeated(names)}`);
  const allowed: string[] = toolConfig?.functionCallingConfig?.allowedFunctionNames ?? [];
  if (allowed.some((name) => !names.includes(name)))
    refuse('allowed_function_names must be declared functions.');
  const { thinkingLevel, thinkingBudget } = generationConfig.thinkingConfig ?? {};
  if (thinkingLevel && thinkingBudget !== undefined)
    refuse('You can only set only one of thinking budget and thinking level.');
  if (thinkingLevel && isOld) refuse('Thinking level is not supported for this model.');
  if (isOld && names.length > 0 && generationConfig.responseMimeType === 'application/json') {
    refuse("Function calling with a response mime type: 'application/json' is unsupported");
  }
}

export function checkGemini(body: Wire, context: Context): void {
  const isOld = /gemini-[12]\./.test(context.model ?? '');
  checkShape(body);
  if (!body.contents?.length) refuse('GenerateContentRequest.contents: contents is not specified');
  checkParts(body.contents, context, isOld);
  const turns = withModelRunsJoined(body.contents);
  checkPairs(turns);
  if (!isOld) checkSigned(turns);
  checkSettings(body, isOld);
}
