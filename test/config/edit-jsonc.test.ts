import fc from 'fast-check';
import { expect, test } from 'vitest';
import { setInJsonc } from '../../src/config/file/edit-jsonc';
import { parseJsonc } from '../../src/config/file/jsonc';

test.each([
  ['after a trailing comment', '{\n  "a": 1 // one\n}\n', '{\n  "a": 1, // one\n  "b": 2\n}\n'],
  ['with trailing commas and tabs', '{\n\t"a": 1,\n}', '{\n\t"a": 1,\n\t"b": 2,\n}'],
  ['with Windows line ends', '{\r\n    "a": 1\r\n}\r\n', '{\r\n    "a": 1,\r\n    "b": 2\r\n}\r\n'],
  ['below a comment', '{\n  // none yet\n}', '{\n  // none yet\n  "b": 2\n}'],
])('a key is added and removed %s, in the style of the file', (_, before, after) => {
  expect(setInJsonc(before, ['b'], 2)).toBe(after);
  expect(setInJsonc(after, ['b'], undefined)).toBe(before);
});

test('missing objects are created, in an empty file too', () => {
  expect(setInJsonc('// mine', ['a', 'b'], 1)).toBe('// mine\n{\n  "a": {\n    "b": 1\n  }\n}\n');
  expect(setInJsonc('{"a": null}', ['a', 'b'], 1)).toBe('{"a": {\n  "b": 1\n}}');
});

test('any edit changes that key alone and keeps every comment', () => {
  const gap = fc.constantFrom('', ' ', '\n', '\r\n  ', ' // note\n', '/* note, } */', '\n// note\n');
  const key = fc.constantFrom('a', 'b', 'c', 'd');
  const property = fc.tuple(key, gap, gap).map(([name, lead, tail]) => ({ name, lead, tail }));
  const properties = fc.uniqueArray(property, { selector: ({ name }) => name });
  const value = fc.constantFrom(undefined, 'text', [1], { x: 1 });
  fc.assert(
    fc.property(properties, gap, fc.boolean(), key, value, (written, end, hasComma, name, next) => {
      const body = written.map((one) => `${one.lead}"${one.name}": 1${one.tail}`).join(',');
      const text = `{${body}${hasComma && body ? ',' : ''}${end}}`;
      const edited = setInJsonc(text, [name], next);
      expect(parseJsonc(edited).problems).toEqual([]);
      expect(parseJsonc(edited).value).toEqual({ ...parseJsonc(text).value, [name]: next });
      expect(edited.split('note').length).toBe(text.split('note').length);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
