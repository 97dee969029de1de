import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PNG } from '../dispatch/repairs/picky-provider';
import { readFileCall } from '../support/assistants';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

/** Has Claude Code read a picture and then a note, at a model that Turnout knows nothing about. */
async function readTwoFiles(refuse) {
  const model = await provider('openai-chat');
  const desk = await openDesk(chainOf([model], { model: 'coder' }));
  const picture = join(desk.cwd, 'screen.png');
  writeFileSync(picture, Buffer.from(PNG, 'base64'));
  const files = [picture, desk.writeNote('note.txt', 'The note.\n')];
  const refused = [];
  const work = onTurns(({ body }) => {
    const file = files[toolResultsOf(body).length];
    return file
      ? { calls: [callAsOffered(body, readFileCall['claude-code'](file))] }
      : { text: 'Both are read.' };
  });
  model.respond = (request) => {
    const message = refuse(request);
    if (message) refused.push(message);
    return message ? { fail: 400, message } : work(request);
  };
  const start = await desk.connect('claude-code');
  expectAnswer(await start('Read the files.'), 'Both are read.', []);
  const last = model.requests.findLast(({ text }) => text.includes('The note.'));
  return { refused, last };
}

test('claude-code goes on after reading an image with only a text model', async () => {
  const { refused, last } = await readTwoFiles(
    ({ text }) => text.includes('data:image') && 'unknown variant `image_url`, expected `text`',
  );
  expect(refused).toHaveLength(1);
  expect(last.text).toContain('An image was left out');
});

test('claude-code finishes in a window of 40,000 tokens that its output limit does not fit', async () => {
  const { refused, last } = await readTwoFiles(({ text, body: { max_tokens: limit } }) => {
    const prompt = Math.ceil(text.length / 4);
    const figures = `${prompt + limit} tokens (${prompt} in the messages, ${limit} in the completion)`;
    return (
      prompt + limit > 40_000 &&
      `This model's maximum context length is 40000 tokens. However, you requested ${figures}.`
    );
  });
  expect(refused).toHaveLength(1);
  expect(last.body.max_tokens).toBeGreaterThan(8192);
});

test('claude-code finishes at a model that gives at most 8,192 output tokens', async () => {
  const { refused, last } = await readTwoFiles(
    ({ body }) => body.max_tokens > 8192 && 'Range of max_tokens should be [1, 8192]',
  );
  expect(refused).not.toEqual([]);
  expect(last.body.max_tokens).toBe(8192);
});
