import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { JSON_LIMITS, JsonDocumentError, parseDocument } from '../../src/base/json/document.ts';
import { parseExact, stringifyExact } from '../../src/base/json/exact.ts';
import { deferredText, encodeJson } from '../../src/base/json/long-text.ts';
import { scanJson } from '../../src/base/json/scan.ts';
import { type JsonEdit, spliceJson, splicePieces } from '../../src/base/json/splice.ts';
import type { Json } from '../../src/base/json/value.ts';

const RUNS = { seed: 8, numRuns: 400 };

const space = fc.constantFrom('', '', ' ', '\n\t', '\r\n  ');
const TRICKY = [
  '\\"',
  '\\\\',
  '\\u0022',
  '\\ud83d',
  '\\n',
  ',',
  ':',
  '{',
  '}',
  '[',
  ']',
  'é',
  'à',
  '😀',
  '\u2028',
];
/** Enough to make a string one of those that stay undecoded. */
const LONG = ['x'.repeat(1024), ' '.repeat(1024)];
const stringText = fc
  .array(fc.constantFrom('a', 'b', ' ', ...LONG, ':12345678901234567890', ...TRICKY), { maxLength: 5 })
  .map((pieces) => `"${pieces.join('')}"`);
const keyText = fc.oneof(stringText, fc.constantFrom('"model"', '"mod\\u0065l"', '"__proto__"', '"0"'));
const numberText = fc.oneof(
  fc.integer().map(String),
  fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }).map(String),
  fc.constantFrom('1.5E+3', '0.12345678901234567890', '12345678901234567890.5', '1e-12345678901234567'),
);

function padded(text: fc.Arbitrary<string>) {
  return fc.tuple(space, text, space).map((pieces) => pieces.join(''));
}

function listed(open: string, member: fc.Arbitrary<string>, close: string) {
  const members = fc.array(member, { maxLength: 4 });
  return fc.tuple(members, space).map(([all, gap]) => `${open}${all.join(',')}${gap}${close}`);
}

/** JSON as text, with the spacing, escapes and repeated keys that `JSON.stringify` never writes. */
const texts = fc.letrec<{ value: string; array: string; object: string }>((tie) => ({
  value: padded(
    fc.oneof(
      { maxDepth: 3 },
      stringText,
      numberText,
      fc.constantFrom('null', 'true'),
      tie('array'),
      tie('object'),
    ),
  ),
  array: listed('[', tie('value'), ']'),
  object: listed(
    '{',
    fc.tuple(padded(keyText), tie('value')).map((member) => member.join(':')),
    '}',
  ),
}));

const damagedText = fc
  .tuple(
    texts.object,
    fc.nat(),
    fc.nat(3),
    fc.constantFrom('', '"', '\\', ',', '}', '[', '-', '\0', '\n', '\\u12', '0', ':'),
  )
  .map(([text, at, cut, added]) => {
    const position = at % text.length;
    return text.slice(0, position) + added + text.slice(position + cut);
  });

function rounded(value: Json) {
  return JSON.parse(stringifyExact(value));
}

function tryParse(text: string) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function setMember(holder: object, key: string, value: unknown) {
  if (value === undefined) Reflect.deleteProperty(holder, key);
  else Object.defineProperty(holder, key, { value, enumerable: true, configurable: true, writable: true });
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

describe('scanning JSON', () => {
  it('finds exactly the items of an array', () => {
    fc.assert(
      fc.property(padded(texts.array), (text) => {
        const bytes = Buffer.from(text);
        const { members } = scanJson(bytes, { start: 0, end: bytes.length });
        const items = members.map(({ start, end }) => JSON.parse(bytes.toString('utf8', start, end)));
        expect(items).toEqual(JSON.parse(text));
      }),
      RUNS,
    );
  });
});

describe('exact JSON', () => {
  it('means what JSON.parse says that it means', () => {
    fc.assert(
      fc.property(texts.value, (text) => {
        expect(JSON.stringify(rounded(parseExact(text)))).toBe(JSON.stringify(JSON.parse(text)));
      }),
      RUNS,
    );
  });

  it('keeps every digit of an integer, wherever it stands', () => {
    fc.assert(
      fc.property(fc.bigInt({ min: -(10n ** 40n), max: 10n ** 40n }), space, (integer, gap) => {
        for (const shape of ['N', '[N]', '[1,N]', '{"a":N}', '{"__proto__":[N,"x"]}']) {
          const written = stringifyExact(parseExact(shape.replace('N', `${gap}${integer}${gap}`)));
          expect(written).toBe(shape.replace('N', `${integer}`));
        }
      }),
      RUNS,
    );
  });
});

describe('a JSON document', () => {
  it('is accepted exactly when JSON.parse finds an object', () => {
    fc.assert(
      fc.property(fc.oneof(texts.value, damagedText), (text) => {
        const bytes = Buffer.from(text);
        const expected = tryParse(bytes.toString());
        if (!isObject(expected)) expect(() => parseDocument(bytes)).toThrow(JsonDocumentError);
        else expect(JSON.stringify(rounded(parseDocument(bytes).value))).toBe(JSON.stringify(expected));
      }),
      { ...RUNS, numRuns: 1000 },
    );
  });

  it('may nest as deep as the limit and no deeper', () => {
    const nested = (depth: number) => Buffer.from(`{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`);
    expect(parseDocument(nested(JSON_LIMITS.depth)).members).toHaveLength(1);
    expect(() => parseDocument(nested(JSON_LIMITS.depth + 1))).toThrow(/nested more than 256/);
    expect(() => parseDocument(nested(1_000_000))).toThrow(/nested more than 256/);
  });

  it('may hold no more values than the limit', () => {
    const holding = (count: number) => Buffer.from(`{"a":[${'0,'.repeat(count)}0]}`);
    expect(parseDocument(holding(JSON_LIMITS.values - 2)).members).toHaveLength(1);
    expect(() => parseDocument(holding(JSON_LIMITS.values))).toThrow(/more than 1000000 values/);
  });

  it.each(['{12345678901234567890:1}', '{"a":012345678901234567890}', `{"a":"${LONG[0]}":1}`])(
    'is refused when a long value stands where none may (%#)',
    (text) => expect(() => parseDocument(Buffer.from(text))).toThrow(/not valid JSON/),
  );

  it('names the position of a fault that follows a long string', () => {
    expect(() => parseDocument(Buffer.from(`{"a":"${LONG[0]}",}`))).toThrow('at position 1032');
  });

  it('is never quoted in its error', () => {
    expect(() => parseDocument(Buffer.from('{"a": my secret}'))).toThrow(/^is not valid JSON[^a-z]*$/);
  });
});

describe('a long string', () => {
  const longString = fc
    .tuple(stringText, fc.constantFrom(...LONG), stringText)
    .map(([head, middle, tail]) => head.slice(0, -1) + middle + tail.slice(1));

  it('is written again as the bytes that it came in, and is blank exactly when its text is', () => {
    fc.assert(
      fc.property(longString, longString, fc.constantFrom('1', '12345678901234567890'), (one, other, id) => {
        const { value } = parseDocument(Buffer.from(`{"a":${one},"b":{"c":${other}},"id":${id}}`));
        const text = deferredText(value, 'a');
        const written = encodeJson(['é', text, value.id, { c: deferredText(value.b, 'c') }]);
        expect(written.toString()).toBe(`["é",${one},${id},{"c":${other}}]`);
        expect(text?.length).toBe(JSON.parse(one).length);
        expect(text?.isBlank).toBe(JSON.parse(one).trim() === '');
        expect(JSON.parse(stringifyExact([text]))).toEqual([JSON.parse(one)]);
      }),
      RUNS,
    );
  });

  it('is decoded at once when it is not valid UTF-8, so that its bytes are never copied', () => {
    const { value } = parseDocument(Buffer.from(`{"a":"${LONG[0]}\xff"}`, 'latin1'));
    expect(deferredText(value, 'a')).toBeUndefined();
    expect(value.a).toBe(`${LONG[0]}\ufffd`);
  });
});

describe('splicing JSON', () => {
  const newValue = fc.constantFrom<Json | undefined>(undefined, null, 'né"w', [1], { a: {} });

  it('sets, adds or removes a member at any depth, as an edit of the parsed value would', () => {
    fc.assert(
      fc.property(
        padded(texts.object),
        fc.array(fc.nat(), { minLength: 1 }),
        newValue,
        (text, picks, value) => {
          const expected = JSON.parse(text);
          const path: string[] = [];
          let holder = expected;
          for (const [step, pick] of picks.entries()) {
            const keys = [...Object.keys(holder), 'added'];
            const key = keys[pick % keys.length] as string;
            path.push(key);
            if (step === picks.length - 1 || !isObject(holder[key])) break;
            holder = holder[key];
          }
          setMember(holder, path.at(-1) as string, value);
          const spliced = spliceJson(parseDocument(Buffer.from(text)), [{ path, value }]);
          expect(JSON.stringify(JSON.parse(spliced.toString()))).toBe(JSON.stringify(expected));
        },
      ),
      { ...RUNS, numRuns: 1000 },
    );
  });

  it.each([
    ['space around it', '{ "model" :\n"a" , "n": 1.0 }', '{ "model" :\n"b" , "n": 1.0 }'],
    ['an escaped key', '{"mod\\u0065l":"a"}', '{"mod\\u0065l":"b"}'],
    ['its key twice', '{"model":"x","model":"a"}', '{"model":"b","model":"b"}'],
    ['its key deeper down too', '{"x":{"model":"a"},"model":"a"}', '{"x":{"model":"a"},"model":"b"}'],
  ])('changes only the value of a member with %s', (_name, text, expected) => {
    const spliced = spliceJson(parseDocument(Buffer.from(text)), [{ path: ['model'], value: 'b' }]);
    expect(spliced.toString()).toBe(expected);
  });

  it('does not copy a long document to change one member', () => {
    const withModel = (model: string) => `{"model":"${model}","prompt":"${'x'.repeat(100_000)}"}`;
    const document = parseDocument(Buffer.from(withModel('a')));
    const pieces = splicePieces(document, [{ path: ['model'], value: 'b' }]);
    expect(Buffer.concat(pieces).toString()).toBe(withModel('b'));
    expect(pieces.at(-1).buffer).toBe(document.bytes.buffer);
  });

  it('leaves the bytes of kept items as they came', () => {
    const items = fc.array(texts.value, { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(items, fc.array(fc.nat()), (originals, picks) => {
        const order = picks.map((pick) => pick % originals.length);
        const document = parseDocument(Buffer.from(`{"list":[${originals.join(',')}]}`));
        const edit: JsonEdit = {
          path: ['list'],
          items: [{ value: 'é' }, ...order.map((keep) => ({ keep }))],
        };
        const expected = ['"é"', ...order.map((index) => originals[index])];
        expect(spliceJson(document, [edit]).toString()).toBe(`{"list":[${expected.join(',')}]}`);
      }),
      RUNS,
    );
  });
});
