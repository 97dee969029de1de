import { tryParseExact } from '../../base/json/exact';
import { asObject, asString } from '../../base/json/value';
import { FREEFORM_FIELD } from '../fit/tools';
import { MalformedCallError } from './unsound';

const HERE_DOCUMENT = /^\s*(\S+)\s+<<\s*['"]?(\w+)['"]?\n(.*\n)\2\s*$/s;

/** Models that know the tool as a shell command feed it as they would there. */
function withoutCommand(text: string, toolName: string): string {
  const [, command, , document] = (text.includes('<<') && HERE_DOCUMENT.exec(text)) || [];
  return command === toolName && document !== undefined ? document : text;
}

/**
 * The text for a freeform tool, from the arguments of the function that stood in for it. Models put it under
 * other names, or in a command line, so the one text that can be it is taken. Throws `MalformedCallError`.
 */
export function unwrapFreeform(input: string, toolName: string): string {
  if (!input.trimStart().startsWith('{')) return asString(tryParseExact(input)) ?? input;
  const wrapper = asObject(tryParseExact(input)) ?? {};
  const stated = asString(wrapper[FREEFORM_FIELD]);
  if (stated !== undefined) return stated;
  const texts = Object.values(wrapper)
    .flatMap((value) => (asObject(value) ? Object.values(asObject(value) ?? {}) : value))
    .flatMap((value) => asString(value) ?? [])
    .filter((text) => text !== toolName);
  const [text, other] = texts.length === 1 ? texts : texts.filter((one) => one.includes('\n'));
  if (text === undefined || other !== undefined) throw new MalformedCallError();
  return withoutCommand(text, toolName);
}
