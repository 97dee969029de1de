import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isAbsent, isObject, type Json } from '../base/json/value';
import { codeOf, messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { type Format, type KeyPath, parentsOf, valueAt } from './formats/format';

const BYTE_ORDER_MARK = '\uFEFF';

function refusal(path: string, cause: string): UserError {
  return new UserError('settings_unusable', `${path} was left untouched: ${cause} Fix that and try again.`);
}

/** Nothing when there is no such file. */
export function readSettingsText(path: string): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(readFileSync(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw refusal(path, `it can't be read as UTF-8 text (${messageOf(error)}).`);
  }
}

/** Parsers differ in the prototypes that they give objects. */
export function isSameValue(one: Json | undefined, other: Json | undefined): boolean {
  return isDeepStrictEqual(structuredClone(one), structuredClone(other));
}

/** A settings file being edited in memory. Each edit is read back, so a broken file is never written. */
export class Draft {
  readonly path: string;
  private readonly format: Format;
  private readonly mark: string;
  private body: string;
  private document: Json;

  constructor(path: string, format: Format, text: string) {
    this.path = path;
    this.format = format;
    this.mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
    this.body = text.slice(this.mark.length);
    try {
      this.document = format.parse(this.body);
    } catch (error) {
      throw refusal(path, `it can't be parsed. ${messageOf(error).replace(/^line/, 'Line')}`);
    }
    if (!isObject(this.document)) throw refusal(path, 'it should hold keys and values, and does not.');
  }

  get text(): string {
    return this.mark + this.body;
  }

  get(path: KeyPath): Json | undefined {
    return valueAt(this.document, path);
  }

  getList(path: KeyPath): Json[] | undefined {
    const list = this.get(path);
    if (list === undefined || Array.isArray(list)) return list;
    throw refusal(this.path, `"${path.join('.')}" should be a list, and is not.`);
  }

  set(path: KeyPath, value: Json | undefined): void {
    if (isSameValue(this.get(path), value)) return;
    const blocked = parentsOf(path).find((parent) => !this.canHoldKeys(parent));
    if (blocked) throw refusal(this.path, `"${blocked.join('.')}" should be a section, and is not.`);

    const cause = `"${path.join('.')}" is written in a form that Turnout can't edit safely.`;
    try {
      this.body = this.format.set(this.body, path, value);
      this.document = this.format.parse(this.body);
    } catch {
      throw refusal(this.path, cause);
    }
    if (!isSameValue(this.get(path), value)) throw refusal(this.path, cause);
  }

  private canHoldKeys(path: KeyPath): boolean {
    const section = this.get(path);
    return isAbsent(section) || isObject(section) || (Array.isArray(section) && this.format.hasNamedLists);
  }
}
