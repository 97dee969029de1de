// Rules that OpenAI applies in both of its protocols.

import type { Wire } from '../types.ts';
import { bracketed, hasType, refuse, type ShapeFault, schemasIn } from './check.ts';

export const NAME = /^[a-zA-Z0-9_-]{1,64}$/;

export function refuseShape({ path, isUnknown, message }: ShapeFault): never {
  const param = bracketed(path);
  if (isUnknown) refuse(`Unknown parameter: '${param}'.`, { param, code: 'unknown_parameter' });
  refuse(`Invalid '${param}': ${message}`, { param, code: 'invalid_value' });
}

export function refuseParameter(param: string, advice = ''): never {
  const message = `Unsupported parameter: '${param}' is not supported with this model.${advice}`;
  refuse(message, { param, code: 'unsupported_parameter' });
}

export function isReasoningModel(model: string): boolean {
  return /^(o\d|gpt-[5-9])/.test(model) && !model.includes('-chat');
}

/** 5.4 for `gpt-5.4-mini`, and 0 for a model of another family. */
export function gptVersion(model: string): number {
  return Number(/^gpt-(\d+(\.\d+)?)/.exec(model)?.[1] ?? 0);
}

export function checkEffort(model: string, effort: string, param: string): void {
  const version = gptVersion(model);
  const isKnown = {
    none: version >= 5.1 && (version >= 5.3 || !model.includes('codex')),
    minimal: version === 5,
    xhigh: version >= 5.2,
    max: version >= 5.6,
  }[effort];
  if (isKnown ?? ['low', 'medium', 'high'].includes(effort)) return;
  const message = `Unsupported value: '${param}' does not support '${effort}' with this model.`;
  refuse(message, { param, code: 'unsupported_value' });
}

export function checkSchema(schema: Wire, isStrict: boolean | undefined, param: string): void {
  const fail = (why: string): never =>
    refuse(`Invalid schema: ${why}`, { param, code: 'invalid_function_parameters' });
  if (schema.type !== 'object' || ['oneOf', 'anyOf', 'allOf', 'enum', 'not'].some((key) => key in schema)) {
    fail(
      "schema must have type 'object' and not have 'oneOf'/'anyOf'/'allOf'/'enum'/'not' at the top level.",
    );
  }
  for (const inner of schemasIn(schema)) {
    if (hasType(inner, 'array') && !inner.items) fail('array schema missing items.');
    if (!isStrict) continue;
    if (inner.oneOf || inner.allOf) fail("'oneOf' and 'allOf' are not permitted.");
    if (!hasType(inner, 'object')) continue;
    if (inner.additionalProperties !== false) fail("'additionalProperties' is required to be false.");
    const missing = Object.keys(inner.properties ?? {}).find((name) => !inner.required?.includes(name));
    if (missing) fail(`'required' must include every key in properties. Missing '${missing}'.`);
  }
}
