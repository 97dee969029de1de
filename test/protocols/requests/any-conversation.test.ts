import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ClientError, InexpressibleError } from '../../../src/protocols/client-error.ts';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { MARKS, plots } from '../../support/conversations/plot.ts';
import { tell } from '../../support/conversations/tell.ts';
import { describeWithRecordings, loadRecordings } from '../../support/recordings.ts';
import { FLAVOUR_NAMES, toolsOf } from '../../support/strict/index.ts';
import { TARGETS } from './translate.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };

function marksIn(text: string): string[] {
  return [...(text.match(MARKS) ?? [])].sort();
}

/** The history as a prompt cache sees it. The marks for the cache are no part of the prompt. */
function promptOf({ tools, system, instructions, systemInstruction, messages, input, contents }) {
  const withoutMarks = (key, value) => (key === 'cache_control' ? undefined : value);
  return JSON.stringify(
    [tools, system ?? instructions ?? systemInstruction, messages ?? input ?? contents],
    withoutMarks,
  ).replace(/[\]}]+$/, '');
}

function withValueReplaced(request, place: number, replacement): string {
  const walk = (target: number) => {
    let count = 0;
    const text = JSON.stringify(request, (key, value) =>
      key !== '' && count++ === target ? replacement : value,
    );
    return { text, count };
  };
  return walk(place % walk(-1).count).text;
}

describe.each(PROTOCOLS)('any conversation of a client of %s', (client) => {
  it.each(PROTOCOLS)('is valid for every target of %s, and keeps its content', (protocol) => {
    const property = fc.property(plots({ hasLooseSchemas: protocol !== client }), (plot) => {
      const request = JSON.stringify(tell(client, plot));
      for (const { name, translate } of TARGETS.filter((target) => target.protocol === protocol)) {
        const { text, body, rejection } = translate(client, request);
        expect(rejection, name).toBeUndefined();
        expect(marksIn(text), name).toEqual(marksIn(request));
        if (protocol !== 'ollama') expect(toolsOf(body), name).toHaveLength(plot.tools.length);
      }
    });
    fc.assert(property, RUNS);
  });

  it('keeps its bytes when a turn is added, so that prompt caches hold', () => {
    const question = { kind: 'user', text: 'And then?' } as const;
    const answer = { kind: 'assistant', text: 'That is all.', calls: [] } as const;
    const property = fc.property(plots(), fc.constantFrom(...TARGETS), (plot, { translate }) => {
      const prompt = (...added) =>
        promptOf(translate(client, tell(client, { ...plot, steps: [...plot.steps, ...added] })).body);
      const earlier = prompt(question);
      expect(prompt(question)).toBe(earlier);
      expect(prompt(question, answer, question).slice(0, earlier.length)).toBe(earlier);
    });
    fc.assert(property, RUNS);
  });

  it('is translated alike when its texts are long enough to stay undecoded', () => {
    const filler = ' é'.repeat(400);
    const withoutWindow = (text: string) => text.replace(/"num_ctx":\d+/, '');
    const property = fc.property(plots(), (plot) => {
      const request = JSON.stringify(tell(client, plot));
      const lengthened = request.replace(MARKS, (mark) => `${filler}${mark}`);
      for (const { name, translate } of TARGETS.slice(0, FLAVOUR_NAMES.length)) {
        const [short, long] = [request, lengthened].map((one) =>
          translate(client, one, { isChecked: false }),
        );
        expect(withoutWindow(long.text.replaceAll(filler, '')), name).toBe(withoutWindow(short.text));
      }
    });
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 4 });
  });

  it('is translated or refused, and never crashes, whatever value is of the wrong type', () => {
    const wrongValue = fc.constantFrom(null, 7, '', 'text', true, [], [null], {}, [{}], { type: {} });
    const property = fc.property(plots(), fc.nat(), wrongValue, (plot, place, wrong) => {
      const request = withValueReplaced(tell(client, plot), place, wrong);
      for (const { translate } of TARGETS.slice(0, FLAVOUR_NAMES.length)) {
        try {
          translate(client, request, { isChecked: false });
        } catch (error) {
          if (!(error instanceof ClientError || error instanceof InexpressibleError)) throw error;
        }
      }
    });
    fc.assert(property, RUNS);
  });
});

describeWithRecordings('a recorded request', () => {
  // Only Google has the contents of its cache.
  it.each(loadRecordings().filter(({ request }) => request && !request.cachedContent))(
    'is valid in every other protocol: $name',
    (recording) => {
      for (const { name, translate } of TARGETS.filter(({ protocol }) => protocol !== recording.protocol)) {
        const { rejection, body } = translate(recording.protocol, recording.request);
        expect(rejection, name).toBeUndefined();
        expect(toolsOf(body).map((tool) => tool.name)).toEqual(
          toolsOf(recording.request).map((tool) => tool.name),
        );
      }
    },
  );
});
