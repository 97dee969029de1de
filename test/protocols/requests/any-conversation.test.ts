import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { MARKS, plots } from '../../support/conversations/plot.ts';
import { tell } from '../../support/conversations/tell.ts';
import { describeWithRecordings, loadRecordings } from '../../support/recordings.ts';
import { toolsOf } from '../../support/strict/index.ts';
import { TARGETS } from './translate.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 25) };

function marksIn(text: string): string[] {
  return [...(text.match(MARKS) ?? [])].sort();
}

/** The history as a prompt cache sees it. The marks for the cache are no part of the prompt. */
function promptOf({ tools, system, instructions, messages, input }) {
  const withoutMarks = (key, value) => (key === 'cache_control' ? undefined : value);
  return JSON.stringify([tools, system ?? instructions, messages ?? input], withoutMarks).replace(
    /[\]}]+$/,
    '',
  );
}

describe.each(PROTOCOLS)('any conversation of a client of %s', (client) => {
  it.each(TARGETS)('is valid for $name, and keeps its content', ({ protocol, translate }) => {
    const property = fc.property(plots({ hasLooseSchemas: protocol !== client }), (plot) => {
      const request = tell(client, plot);
      const { text, body, rejection } = translate(client, request);
      expect(rejection).toBeUndefined();
      expect(marksIn(text)).toEqual(marksIn(JSON.stringify(request)));
      if (protocol !== 'ollama') expect(toolsOf(body)).toHaveLength(plot.tools.length);
      expect(translate(client, request).text).toBe(text);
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
      expect(prompt(question, answer, question).slice(0, earlier.length)).toBe(earlier);
    });
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns * 4 });
  });
});

describeWithRecordings('a recorded request', () => {
  it.each(loadRecordings().filter(({ request }) => request))(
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
