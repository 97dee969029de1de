import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseDocument } from '../../src/base/json/document.ts';
import { stringifyExact, tryParseExact } from '../../src/base/json/exact.ts';
import { AnswerDecoder } from '../../src/dispatch/attempt/answer-decoder.ts';
import { classify } from '../../src/health/classify.ts';
import { collectAnswer } from '../../src/protocols/answer/collect.ts';
import { Rewriter } from '../../src/protocols/answer/rewriter.ts';
import { UnsoundAnswerError } from '../../src/protocols/answer/unsound.ts';
import { FrameSplitter } from '../../src/protocols/framing.ts';
import { PROTOCOLS as SIDES } from '../../src/protocols/registry.ts';
import { PROTOCOLS } from '../support/clients/index.ts';
import { generatedAnswer, pieceSizes, wireOf } from '../support/generated-answers.ts';
import { splitBytes } from '../support/split-bytes.ts';

const RUNS = {
  seed: Number(process.env.TURNOUT_TEST_SEED ?? 3),
  numRuns: Number(process.env.TURNOUT_TEST_RUNS ?? 500),
};
const LIMITS = { max_event_bytes: 1_000_000, max_answer_bytes: 10_000_000 };
const STAMP = { id: 'a1', createdMs: 0 };
const DEEP = `${'['.repeat(9000)}${']'.repeat(9000)}`;

const stray = fc.oneof(
  fc.constantFrom(
    'null',
    '-1',
    '1e999',
    '12345678901234567891',
    '""',
    '"__proto__"',
    '"constructor"',
    '"\\ud83d"',
  ),
  fc.constantFrom(
    '[]',
    '[null]',
    '{}',
    '{"__proto__":1}',
    '{"toString":1}',
    '"<think>"',
    '"{\\"name\\""',
    DEEP,
  ),
  fc.json({ maxDepth: 2 }),
);
const SCALAR = /(?<=:)("(?:[^"\\]|\\.)*"|[\w.-]+|\[]|\{})/g;

/** Each is given a text and two numbers that pick places in it. */
const MUTATIONS = [
  (text, at, other) => text.slice(0, at % text.length) + text.slice((at % text.length) + (other % 20)),
  (text, at, _other, value) => text.slice(0, at % text.length) + value + text.slice(at % text.length),
  ...[1, 2, 3].map(() => (text, at, _other, value) => {
    const found = [...text.matchAll(SCALAR)];
    const match = found[at % found.length];
    return match ? text.slice(0, match.index) + value + text.slice(match.index + match[0].length) : text;
  }),
  (text, at, other) => {
    const frames = text.split(/(?<=}\n+)(?!\n)/);
    const [moved] = frames.splice(at % frames.length, 1);
    frames.splice(other % (frames.length + 1), 0, moved.repeat(other % 3));
    return frames.join('');
  },
];

const mutations = fc.array(fc.tuple(fc.constantFrom(...MUTATIONS), fc.nat(), fc.nat(), stray), {
  minLength: 1,
  maxLength: 4,
});

function mutate(text: string, steps) {
  return steps.reduce((damaged, [mutation, ...picks]) => mutation(damaged || ' ', ...picks), text);
}

const CENSOR = { redact: (text) => text, quotesRequest: () => false, withoutQuotes: (text) => text };
const CONVERSATION = {
  ...{ system: [], messages: [], settings: {}, dropped: [], untranslatable: [] },
  tools: [{ name: 'read_file' }],
};

function decode(protocol, pieces: Buffer[]) {
  const decoder = new AnswerDecoder(SIDES[protocol].provider, LIMITS, () => 'minted');
  decoder.expect({}, true);
  const events = [];
  for (const piece of [...pieces, undefined]) {
    events.push(...(piece ? decoder.push(piece) : decoder.end(false)).events);
    if (events.some(({ type }) => type === 'finish' || type === 'error')) break;
  }
  return events;
}

/** Nothing for an answer that is found to be unsound. */
function rewrite(events) {
  const aliases = new Map([['run-command', { name: 'run', freeform: {} }]]);
  const plan = { conversation: CONVERSATION, aliases, isChat: true, stops: ['END'], readsTextCalls: true };
  try {
    return new Rewriter({ ...plan, mintId: () => 'minted' }).rewrite(events);
  } catch (error) {
    if (error instanceof UnsoundAnswerError) return undefined;
    throw error;
  }
}

describe.each(PROTOCOLS)('any damage to an answer in %s', (protocol) => {
  it('gives a failure that can be classified, or valid JSON for every client', () => {
    const forms = fc.constantFrom('stream', 'stream', 'whole');
    const property = fc.property(
      generatedAnswer,
      forms,
      mutations,
      pieceSizes,
      (answer, form, steps, sizes) => {
        const body = mutate(wireOf(protocol, answer)[form], steps);
        const events = decode(
          protocol,
          splitBytes(
            body,
            sizes.map((size) => size * 20),
          ),
        );
        const error = events.find(({ type }) => type === 'error');
        if (error)
          return void expect(classify({ headers: {}, body: error.body }, CENSOR, 0).reason).toBeTruthy();
        const ordered = rewrite(events) ?? [];
        for (const { client, provider } of Object.values(SIDES)) {
          const request = { document: { value: {} }, headers: {}, conversation: CONVERSATION };
          const writer = client.createStreamWriter(request, STAMP);
          const written = writer.begin('m') + ordered.map((event) => writer.write(event)).join('');
          for (const { data } of new FrameSplitter(provider.framing).push(Buffer.from(written))) {
            if (data !== '[DONE]') JSON.parse(data);
          }
          if (ordered.at(-1)?.type !== 'finish') continue;
          JSON.parse(stringifyExact(client.writeAnswer(collectAnswer('m', ordered), request, STAMP)));
        }
      },
    );
    fc.assert(property, RUNS);
  });
});

it('any damage to an error gives a failure with a short reason and a wait that is a number', () => {
  const details = [{ '@type': 'RetryInfo', retryDelay: '3s' }];
  const errors = fc.constantFrom(
    { error: { message: 'Try again in 2s', type: 'rate_limit', code: 429, param: 'a', details } },
    { error: { message: 'No', metadata: { raw: '{"error":{"message":"Inner"}}' } }, request_id: 'r' },
    { detail: [{ loc: ['body', 0], msg: 'Field required' }] },
    [{ error: { status: 'RESOURCE_EXHAUSTED', details: { error: { message: 'Nested' } } } }],
  );
  const statuses = fc.constantFrom(undefined, 302, 400, 402, 403, 404, 429, 500);
  const property = fc.property(errors, mutations, statuses, stray, (error, steps, status, header) => {
    const body = mutate(JSON.stringify(error), steps);
    const { reason, waitMs = 0 } = classify({ status, headers: { 'retry-after': header }, body }, CENSOR, 0);
    expect(reason.length).toBeLessThan(500);
    expect(waitMs).not.toBeNaN();
  });
  fc.assert(property, RUNS);
});

it('the JSON readers agree with JSON.parse on any damaged text, unless it is nested too deeply', () => {
  const attempt = (read: () => unknown) => {
    try {
      return read();
    } catch {
      return undefined;
    }
  };
  const documents = fc.dictionary(
    fc.string(),
    fc.oneof(fc.jsonValue({ maxDepth: 3 }), fc.constant('x'.repeat(1100))),
  );
  const property = fc.property(documents, mutations, (value, steps) => {
    const text = Buffer.from(`{"a":${mutate(JSON.stringify(value), steps)}}`).toString();
    fc.pre(!text.includes('['.repeat(200)));
    const expected = attempt(() => JSON.stringify(JSON.parse(text)));
    for (const read of [() => tryParseExact(text), () => parseDocument(Buffer.from(text)).value]) {
      expect(attempt(() => JSON.stringify(JSON.parse(stringifyExact(read()))))).toBe(expected);
    }
  });
  fc.assert(property, RUNS);
});
