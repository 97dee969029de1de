import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { revertText } from '../../src/base/revert-text';
import { decodeConfig, encodeLike } from '../../src/config/file/decode';
import { setInJsonc } from '../../src/config/file/edit-jsonc';
import { insertMember, moveMember } from '../../src/config/file/edit-members';
import { parseJsonc } from '../../src/config/file/jsonc';
import { replaceIfUnchanged } from '../../src/config/file/replace-file';
import { temporaryHome } from '../support/harness';

const RUNS = { seed: 1, numRuns: 1000 };

test('a moved item takes its comments along, and the comments about the list stay', () => {
  const before = '[ // all\n  // best\n  "a", // dear\n  "b",\n  "c" // local\n  // "d"\n]';
  const after = '[ // all\n  "b",\n  "c", // local\n  // best\n  "a" // dear\n  // "d"\n]';
  expect(moveMember(before, [], 0, 2)).toBe(after);
  expect(moveMember(after, [], 2, 0)).toBe(before);
});

test.each([
  ['["a"]', '["a", "z"]'],
  ['[ "a", "b" ]', '[ "a", "b", "z" ]'],
  ['[\r\n\t"a", // one\r\n]', '[\r\n\t"a", // one\r\n\t"z",\r\n]'],
  ['[\n  "a" // one\n]', '[\n  "a", // one\n  "z"\n]'],
])('an item is added to %j and removed again in the style of the list', (before, after) => {
  const { length } = parseJsonc(before).value;
  expect(insertMember(before, [], length, '"z"')).toBe(after);
  expect(setInJsonc(after, [length], undefined)).toBe(before);
});

const gap = fc
  .array(
    fc.constantFrom(' ', '\n', '\r\n  ', '// note, ]\n', ' // note\r\n', '/* note, ] */', '/* note\n// */'),
    {
      maxLength: 3,
    },
  )
  .map((parts) => parts.join(''));
const item = fc.constantFrom('"a/b"', '"// text, ]"', '{ "model": "c" }', '{\n"tags": ["d",]\n}');
const list = fc
  .tuple(fc.array(fc.tuple(gap, item, gap), { minLength: 1, maxLength: 5 }), fc.boolean(), gap)
  .map(([items, hasComma, end]) => {
    const body = items.map((parts) => parts.join('')).join(',');
    return `{"models": [${body}${hasComma ? ',' : ''}${end}], "other": 1}`;
  });

const EDITS = {
  move: [
    (text, from, to) => moveMember(text, ['models'], from, to),
    (items, from, to) => items.toSpliced(from, 1).toSpliced(to, 0, items[from]),
  ],
  insert: [
    (text, at) => insertMember(text, ['models'], at, '"new"'),
    (items, at) => items.toSpliced(at, 0, 'new'),
  ],
  append: [(text) => insertMember(text, ['models'], 5, '"new"'), (items) => [...items, 'new']],
  remove: [(text, at) => setInJsonc(text, ['models', at], undefined), (items, at) => items.toSpliced(at, 1)],
  replace: [(text, at) => setInJsonc(text, ['models', at], 'new'), (items, at) => items.with(at, 'new')],
};

test.each(Object.keys(EDITS))('in any layout, %s changes only that and keeps every comment', (name) => {
  const [editText, editItems] = EDITS[name];
  fc.assert(
    fc.property(list, fc.nat(), fc.nat(), (text, one, other) => {
      const { models } = parseJsonc(text).value;
      const places = [one % models.length, other % models.length];
      const edited = editText(text, ...places);
      expect(parseJsonc(edited).problems).toEqual([]);
      expect(parseJsonc(edited).value).toEqual({ models: editItems(models, ...places), other: 1 });
      expect(edited.split('note').length).toBe(text.split('note').length);
    }),
    RUNS,
  );
});

test('taking an edit back never loses a later one, and works whenever a line lies between the two', () => {
  const lines = Array.from({ length: 8 }, (_, index) => `line ${index}\n`);
  const edit = (word) =>
    fc.record({ at: fc.nat(7), removed: fc.nat(2), added: fc.nat(2) }).map(({ at, removed, added }) => ({
      at,
      end: at + removed,
      apply: (text) => text.toSpliced(at, removed, ...Array(added).fill(`${word}\n`)),
    }));
  fc.assert(
    fc.property(edit('ours'), edit('theirs'), (ours, theirs) => {
      fc.pre(ours.end <= theirs.at || theirs.end <= ours.at);
      const both = ours.end <= theirs.at ? ours.apply(theirs.apply(lines)) : theirs.apply(ours.apply(lines));
      const reverted = revertText(lines.join(''), ours.apply(lines).join(''), both.join(''));
      const areApart = ours.end < theirs.at || theirs.end < ours.at;
      if (areApart || reverted !== undefined) expect(reverted).toBe(theirs.apply(lines).join(''));
    }),
    RUNS,
  );
  expect(revertText('a\nb\n', 'a\nours\n', 'a\nours and theirs\n')).toBeUndefined();
});

test('a file is replaced through its link and with its mode, unless it has changed since it was read', () => {
  const { dir, configPath } = temporaryHome();
  const file = join(dir, 'dotfile');
  writeFileSync(file, 'theirs');
  chmodSync(file, 0o640);
  symlinkSync(file, configPath);

  expect(replaceIfUnchanged(configPath, Buffer.from('older'), Buffer.from('ours'))).toBe(false);
  expect(readFileSync(file, 'utf8')).toBe('theirs');
  expect(replaceIfUnchanged(configPath, Buffer.from('theirs'), Buffer.from('ours'))).toBe(true);

  expect(readFileSync(file, 'utf8')).toBe('ours');
  expect([lstatSync(configPath).isSymbolicLink(), statSync(file).mode & 0o777]).toEqual([true, 0o640]);
  expect(readdirSync(dir).sort()).toEqual(['config.jsonc', 'dotfile']);
});

test.each([
  Buffer.from('{"é": 1}'),
  Buffer.from('\uFEFF{"é": 1}'),
  Buffer.from('\uFEFF{"é": 1}', 'utf16le'),
  Buffer.from('{"é": 1}', 'utf16le').swap16(),
])('a config is written back in its own encoding (%#)', (bytes) => {
  expect(encodeLike(bytes, decodeConfig(bytes))).toEqual(bytes);
});
