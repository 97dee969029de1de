import { createParser } from 'eventsource-parser';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FrameSplitter, type Framing } from '../../src/protocols/framing.ts';
import { splitBytes } from '../support/split-bytes.ts';

const RUNS = { seed: 8, numRuns: 1000 };

const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
const FIELDS = ['data', 'data:', 'data: ', 'event', 'event:', 'event: ', 'id: 1', 'database:', ':'];
const streamText = fc
  .array(fc.constantFrom(...FIELDS, '\n', '\n', '\n\n', '\r\n', '\r', ' ', 'x', 'é', '😀', '\u2028'), {
    maxLength: 40,
    size: 'max',
  })
  .map((pieces) => pieces.join(''));

function framesOf(framing: Framing, pieces: Buffer[]) {
  const splitter = new FrameSplitter(framing);
  return [...pieces.flatMap((piece) => splitter.push(piece)), ...splitter.end()];
}

function eventsOf(pieces: Buffer[]) {
  return framesOf('sse', pieces)
    .filter(({ data }) => data !== undefined)
    .map(({ event, data }) => ({ event: event || undefined, data }));
}

/** Unlike the standard, Turnout takes a last event without its blank line, so the reference is given one. */
function referenceEvents(text: string) {
  const events: { event?: string; data: string }[] = [];
  createParser({ onEvent: ({ event, data }) => events.push({ event, data }) }).feed(`${text}\n\n\n`);
  return events;
}

describe('server-sent events', () => {
  it('are what eventsource-parser finds, wherever the bytes are split', () => {
    fc.assert(
      fc.property(streamText, sizes, fc.constantFrom('', '\uFEFF'), (text, pieceSizes, mark) => {
        expect(eventsOf(splitBytes(mark + text, pieceSizes))).toEqual(referenceEvents(text));
      }),
      RUNS,
    );
  });

  it('mean the same when their text is passed on', () => {
    fc.assert(
      fc.property(streamText, sizes, (text, pieceSizes) => {
        const relayed = framesOf('sse', splitBytes(text, pieceSizes)).map((frame) => frame.text);
        expect(referenceEvents(relayed.join(''))).toEqual(referenceEvents(text));
      }),
      RUNS,
    );
  });
});

describe('JSON lines', () => {
  it('come out one value a frame, wherever the bytes are split', () => {
    const values = fc.array(fc.jsonValue({ stringUnit: 'grapheme', maxDepth: 2 }));
    fc.assert(
      fc.property(values, fc.constantFrom('\n', '\r\n', '\n\n'), sizes, (sent, lineEnd, pieceSizes) => {
        const lines = sent.map((value) => JSON.stringify(value));
        const frames = framesOf('lines', splitBytes(lines.join(lineEnd), pieceSizes));
        expect(frames.map(({ data }) => data)).toEqual(lines);
      }),
      { ...RUNS, numRuns: 200 },
    );
  });
});
