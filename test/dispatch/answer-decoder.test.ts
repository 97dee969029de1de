import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AnswerDecoder } from '../../src/dispatch/attempt/answer-decoder.ts';
import { PROTOCOLS as SIDES } from '../../src/protocols/registry.ts';
import { PROTOCOLS, type Protocol } from '../support/clients/index.ts';
import { generatedAnswer, pieceSizes, wireOf } from '../support/generated-answers.ts';
import { describeWithRecordings, loadRecordings } from '../support/recordings.ts';
import { splitBytes } from '../support/split-bytes.ts';

const LIMITS = { max_event_bytes: 1_000_000, max_answer_bytes: 1_000_000 };

/** What a client of any protocol would be given: the events, and the provider's frames as repaired. */
function decode(protocol: Protocol, pieces: Buffer[], wasCut = false) {
  let minted = 0;
  const decoder = new AnswerDecoder(SIDES[protocol].provider, LIMITS, () => `call_${minted++}`);
  decoder.expect({}, true);
  const reads = [];
  for (const piece of [...pieces, undefined]) {
    const read = piece ? decoder.push(piece) : decoder.end(wasCut);
    reads.push(read);
    if (read.events.some(({ type }) => type === 'finish' || type === 'error')) break;
  }
  return { events: reads.flatMap(({ events }) => events), wire: reads.flatMap(({ wire }) => wire).join('') };
}

describe.each(PROTOCOLS)('an answer in %s', (protocol) => {
  const forms = fc.constantFrom('stream' as const, 'whole' as const);

  it('is the same wherever its bytes are split, and whatever ends its lines', () => {
    const lineEnds = fc.constantFrom('\n', '\r\n');
    fc.assert(
      fc.property(generatedAnswer, forms, lineEnds, pieceSizes, (answer, form, lineEnd, sizes) => {
        const body = wireOf(protocol, answer)[form];
        const inOnePiece = decode(protocol, [Buffer.from(body)]);
        expect(inOnePiece.events.at(-1)?.type).toBe('finish');
        expect(decode(protocol, splitBytes(body.replaceAll('\n', lineEnd), sizes))).toEqual(inOnePiece);
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  it('goes to a client of the same protocol byte for byte', () => {
    const withText = generatedAnswer.filter(({ text }) => text !== '');
    fc.assert(
      fc.property(withText, forms, pieceSizes, (answer, form, sizes) => {
        const body = wireOf(protocol, answer)[form];
        expect(decode(protocol, splitBytes(body, sizes)).wire).toBe(body);
      }),
      { seed: 3, numRuns: 100 },
    );
  });

  it('never counts as finished when it stops anywhere before its ending', () => {
    fc.assert(
      fc.property(generatedAnswer, forms, fc.nat(), fc.boolean(), (answer, form, at, wasCut) => {
        const { unfinished, whole } = wireOf(protocol, answer);
        const bytes = Buffer.from(form === 'stream' ? unfinished : whole.slice(0, -1));
        const { events } = decode(protocol, [bytes.subarray(0, at % (bytes.length + 1))], wasCut);
        expect(events.map(({ type }) => type)).not.toContain('finish');
      }),
      { seed: 3, numRuns: 200 },
    );
  });
});

describeWithRecordings('a recorded answer', () => {
  const answered = loadRecordings().filter(({ status }) => status === 200);

  it.each(answered)('is the same byte by byte as in one piece: $name', ({ protocol, body }) => {
    expect(decode(protocol, splitBytes(body, [1]))).toEqual(decode(protocol, [Buffer.from(body)]));
  });
});
