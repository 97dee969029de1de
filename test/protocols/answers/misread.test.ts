import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { expectAnswers, othersThan } from '../../support/answer-bodies.ts';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { shared } from '../../support/lifetime.ts';
import { describeWithRecordings } from '../../support/recordings.ts';
import { startReplay } from '../../support/replay.ts';

function load(name: string) {
  const folder = join(process.env.TURNOUT_TEST_DATA ?? '', 'recordings-misread');
  return JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
}

describeWithRecordings('a recorded answer that departs from its protocol', () => {
  const replay = shared(startReplay);

  it.each([
    'bedrock-responses-reasoning-part-stream',
    'cloudflare-chat-object-content',
    'groq-chat-null-arguments',
    'openrouter-chat-cache-read-and-write',
    'snowflake-chat-empty-custom',
  ])('is right through every official SDK: %s', async (name) => {
    const recording = load(name);
    const stated = Object.entries(recording.expect).filter(([, value]) => value !== null);
    const { reasoning, ...expected } = Object.fromEntries(stated);
    await expectAnswers(replay(), othersThan(recording.protocol), recording, { reasoning, ...expected });
    // Like to like, reasoning stays under the provider's own name for it.
    await expectAnswers(replay(), [recording.protocol], recording, expected);
  });

  it('has a call that was cut before its first argument marked as incomplete', async () => {
    const recording = load('deepseek-chat-length-cuts-call-stream');
    await expectAnswers(replay(), PROTOCOLS, recording, { finish: 'length' });
    const { native } = await replay().ask('openai-responses', recording);
    expect(native.output).toMatchObject([{ status: 'incomplete', arguments: '' }]);
  });
});
