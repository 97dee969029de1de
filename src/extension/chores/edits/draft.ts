import { asObject, type Json, type JsonPath } from '../../../base/json/value';
import { renameInJsonc, replaceInJsonc, setInJsonc, sourceInJsonc } from '../../../config/file/edit-jsonc';
import { insertMember, moveMember } from '../../../config/file/edit-members';
import { parseJsonc } from '../../../config/file/jsonc';
import { withoutStyle } from '../../../config/values/key-style';
import { expandReferences, lookUpIn } from '../../../config/values/references';

const tidy = (text: string): string => text.trim().normalize();

/** The keys of a section are names, in which letter case counts. The others may be written in any style. */
function writtenKey(holder: Json | undefined, key: string, isName: boolean): string {
  const written = Object.keys(asObject(holder) ?? {});
  if (written.includes(key)) return key;
  const simplify = isName ? tidy : withoutStyle;
  return written.find((candidate) => simplify(candidate) === simplify(key)) ?? key;
}

/** The text of a config or a workspace, while it is being edited. Paths are spelt as the manual spells them. */
export class Draft {
  /** What the edits did besides what was asked for, as sentences. */
  readonly sideEffects: string[] = [];
  private parsed: { text: string; value: Json } | undefined;

  constructor(public text: string) {}

  get(path: JsonPath): Json | undefined {
    return this.find(path).value;
  }

  /** A name at that path, as the proxy reads it. */
  nameAt(path: JsonPath): string | undefined {
    const value = this.get(path);
    return typeof value === 'string' ? tidy(expandReferences(value, lookUpIn(process.env))) : undefined;
  }

  keys(path: JsonPath): string[] {
    return Object.keys(asObject(this.get(path)) ?? {}).map(tidy);
  }

  /** The indices of the array at that path. */
  indices(path: JsonPath): number[] {
    const value = this.get(path);
    return Array.isArray(value) ? [...value.keys()] : [];
  }

  source(path: JsonPath): string | undefined {
    return sourceInJsonc(this.text, this.find(path).spelt);
  }

  set(path: JsonPath, value: Json | undefined): void {
    this.text = setInJsonc(this.text, this.find(path).spelt, value);
  }

  /** Writes JSONC in place of a value that exists. */
  setSource(path: JsonPath, source: string): void {
    this.text = replaceInJsonc(this.text, this.find(path).spelt, source);
  }

  remove(path: JsonPath): void {
    this.set(path, undefined);
  }

  rename(path: JsonPath, name: string): void {
    this.text = renameInJsonc(this.text, this.find(path).spelt, name);
  }

  insert(list: JsonPath, index: number, source: string): void {
    this.text = insertMember(this.text, this.find(list).spelt, index, source);
  }

  move(list: JsonPath, from: number, to: number): void {
    if (from !== to) this.text = moveMember(this.text, this.find(list).spelt, from, to);
  }

  private find(path: JsonPath): { spelt: JsonPath; value: Json | undefined } {
    if (this.parsed?.text !== this.text)
      this.parsed = { text: this.text, value: parseJsonc(this.text).value };
    let value: Json | undefined = this.parsed.value;
    const spelt = path.map((step, depth) => {
      if (typeof step === 'number') {
        value = Array.isArray(value) ? value[step] : undefined;
        return step;
      }
      const key = writtenKey(value, step, depth === 1);
      value = asObject(value)?.[key];
      return key;
    });
    return { spelt, value };
  }
}
