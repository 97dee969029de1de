import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { asExpectation, PROTOCOLS } from '../../support/clients/index.ts';
import { generatedAnswer, pieceSizes, wireOf } from '../../support/generated-answers.ts';
import { shared } from '../../support/lifetime.ts';
import { startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);

describe.each(PROTOCOLS)('any answer of a provider that speaks %s', (protocol) => {
  it.each(PROTOCOLS)('is the same for the SDK of %s, whichever of the two streams', async (client) => {
    const { ask } = replay();
    const sizesOnSocket = pieceSizes.map((sizes) => sizes.map((size) => size * 5));
    const property = fc.asyncProperty(generatedAnswer, sizesOnSocket, async (answer, sizes) => {
      const { reasoning, text, calls, usage } = answer;
      const wire = wireOf(protocol, answer);
      for (const body of [wire.stream, wire.whole]) {
        for (const stream of [true, false]) {
          expect(asExpectation(await ask(client, { protocol, body, sizes }, { stream }))).toEqual({
            reasoning,
            text,
            tool_calls: calls,
            finish: calls.length > 0 ? 'tool_calls' : 'stop',
            input_tokens: usage.input,
            output_tokens: usage.output,
          });
        }
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 8 });
  });
});
