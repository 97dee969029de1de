// What the other providers of OpenAI chat refuse, in their own words.
import type { Flavour, Wire } from '../types.ts';
import { bracketed, type Context, hasType, refuse, type ShapeFault, schemasIn } from './check.ts';

interface ChatFlavour {
  refuseShape(fault: ShapeFault, body: Wire): never;
  check(body: Wire, context: Context): void;
}

const GEMINI_KEYWORDS = new Set([
  ...['type', 'format', 'title', 'description', 'nullable', 'enum', 'items', 'properties', 'required'],
  ...['anyOf', 'default', 'example', 'pattern', 'minimum', 'maximum', 'minItems', 'maxItems'],
  ...['minLength', 'maxLength', 'minProperties', 'maxProperties', 'propertyOrdering'],
]);

function checkGeminiSchema(schema: Wire, place: string): void {
  for (const inner of schemasIn(schema)) {
    const isKnown = (key: string): boolean =>
      GEMINI_KEYWORDS.has(key) || (key === 'additionalProperties' && inner[key] === false);
    const unknown = Array.isArray(inner.type) ? 'type' : Object.keys(inner).find((key) => !isKnown(key));
    if (unknown)
      refuse(`Invalid JSON payload received. Unknown name "${unknown}" at '${place}': Cannot find field.`);
    if (hasType(inner, 'array') && !inner.items) refuse(`${place}.items: missing field.`);
    if (inner.enum?.some((choice: unknown) => typeof choice !== 'string')) {
      refuse(`Invalid value at '${place}.enum' (TYPE_STRING)`);
    }
    if (inner.required?.some((name: string) => !Object.hasOwn(inner.properties ?? {}, name))) {
      refuse(`${place}.required: property is not defined`);
    }
  }
}

function hasObjectArguments(call: Wire): boolean {
  try {
    return JSON.parse(call.function.arguments).constructor === Object;
  } catch {
    return false;
  }
}

function checkGemini({ model, messages, tools, reasoning_effort: effort }: Wire, context: Context): void {
  for (const [index, tool] of (tools ?? []).entries()) {
    checkGeminiSchema(tool.function.parameters, `tools[0].function_declarations[${index}].parameters`);
  }
  if (effort === 'none' && /gemini-[\d.]+-pro/.test(model)) {
    refuse('Budget 0 is invalid. This model only works in thinking mode.');
  }
  const turnStart = messages.findLastIndex((message: Wire) => message.role === 'user');
  for (const [index, message] of messages.entries()) {
    const calls: Wire[] = message.tool_calls ?? [];
    if (!calls.every(hasObjectArguments)) refuse('Request contains an invalid argument.');
    const signatures = [...calls, message].map((holder) => holder.extra_content?.google?.thought_signature);
    for (const signature of signatures.filter(Boolean)) {
      const isValid = signature === 'skip_thought_signature_validator' || context.isIssued(signature);
      if (!isValid) refuse('Corrupted thought signature.');
    }
    if (calls.length > 0 && !signatures[0] && index > turnStart && /gemini-[3-9]/.test(model)) {
      refuse('Function call is missing a thought_signature in functionCall parts.');
    }
  }
}

function checkMistral({ messages, reasoning_effort: effort }: Wire): void {
  for (const [index, { role, content, tool_calls: calls }] of messages.entries()) {
    const previous = messages[index - 1]?.role;
    const isMisplaced =
      previous === 'tool'
        ? role === 'user' || role === 'system'
        : role === 'system' && previous === 'assistant';
    if (isMisplaced) refuse(`Unexpected role '${role}' after role '${previous}'`);
    if (role === 'assistant' && !content && !calls) {
      refuse('Assistant message must have either content or tool_calls, but not none.');
    }
    const bad = calls?.find((call: Wire) => !/^[A-Za-z0-9]{9}$/.test(call.id));
    if (bad) refuse(`Tool call id was ${bad.id} but must be a-z, A-Z, 0-9, with a length of 9.`);
  }
  const last = messages.at(-1);
  if (last.role === 'assistant' && !last.prefix) {
    refuse('Expected last role User or Tool (or Assistant with prefix True) for serving but got assistant');
  }
  if (effort && effort !== 'none' && effort !== 'high') {
    refuse(`reasoning_effort ${effort} is not supported for this model, supported values: high, none`);
  }
}

function checkDeepSeek({ model, messages, thinking, tool_choice: choice }: Wire): void {
  const isThinking = thinking ? thinking.type === 'enabled' : model !== 'deepseek-chat';
  if (!isThinking) return;
  if (choice === 'required' || choice?.function) refuse('Thinking mode does not support this tool_choice');
  if (messages.some((message: Wire) => message.tool_calls && typeof message.reasoning_content !== 'string')) {
    refuse('The `reasoning_content` in the thinking mode must be passed back to the API.');
  }
}

function checkOpenWeights({ model, reasoning_effort: effort }: Wire): void {
  if (effort && model.includes('gpt-oss') && !['low', 'medium', 'high'].includes(effort)) {
    refuse('`reasoning_effort` must be one of `low`, `medium`, or `high`', { param: 'reasoning_effort' });
  }
}

function valueAt(body: Wire, path: PropertyKey[]): unknown {
  return path.reduce((value, step) => value?.[step], body);
}

export const CHAT_FLAVOURS: Partial<Record<Flavour, ChatFlavour>> = {
  gemini: {
    check: checkGemini,
    refuseShape: ({ path, isUnknown }) =>
      isUnknown
        ? refuse(`Invalid JSON payload received. Unknown name "${String(path.at(-1))}": Cannot find field.`)
        : refuse(`Invalid value at '${bracketed(path)}'`),
  },
  mistral: {
    check: checkMistral,
    refuseShape({ path, isUnknown, message }, body) {
      const details = { status: 422, param: bracketed(path) };
      if (isUnknown) refuse('Extra inputs are not permitted', { ...details, code: 'extra_forbidden' });
      if (path.at(-1) !== 'role') refuse(message, { ...details, code: 'value_error' });
      const said = `Input tag '${valueAt(body, path)}' found using 'role' does not match any of the expected tags`;
      refuse(said, { ...details, code: 'union_tag_invalid' });
    },
  },
  deepseek: {
    check: checkDeepSeek,
    refuseShape({ path, message }, body) {
      const why = path.at(-1) === 'role' ? `unknown variant \`${valueAt(body, path)}\`` : message;
      refuse(`Failed to deserialize the JSON body into the target type: ${bracketed(path)}: ${why}`);
    },
  },
  groq: {
    check: checkOpenWeights,
    refuseShape({ path, isUnknown, message }) {
      if (!isUnknown) refuse(`'${path.join('.')}' : ${message}`);
      const place = path.length > 1 ? `'${path.slice(0, -1).join('.')}' : ` : '';
      refuse(`${place}property '${String(path.at(-1))}' is unsupported`);
    },
  },
  cerebras: {
    check: checkOpenWeights,
    refuseShape({ path, isUnknown, message }) {
      const place = path.join('.');
      const why = isUnknown ? `property '${place}' is unsupported` : message;
      refuse(`${place}: ${why}`, { param: 'validation_error', code: 'wrong_api_format' });
    },
  },
};
