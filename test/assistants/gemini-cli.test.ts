import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFileCall, startAssistant } from '../support/assistants';
import { CLI } from '../support/cli';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { expectAnswer, onTurns } from './support/scripts';

const GOOGLE_KEY = { GEMINI_API_KEY: 'made-up-google-key' };

test('it compresses in time and through Turnout, beside a Google key in the shell and a .env in the project', async () => {
  const model = await provider('anthropic');
  const desk = await openDesk(chainOf([model], { max_context: 128_000 }));
  desk.writeNote('.env', 'DATABASE=shop\n');
  const summary = '<state_snapshot>SUMMARY-OF-THE-TALK</state_snapshot>';
  model.respond = ({ body, text }) => {
    if (!body.tools) return { text: summary };
    if (text.includes('SUMMARY-OF-THE-TALK')) return { text: 'Finished after compressing.' };
    // It would take a text that repeats itself for a loop.
    return {
      text: `Very long. ${randomBytes(210_000).toString('hex')}`,
      usage: { input: 100_000, output: 10 },
    };
  };
  const start = await desk.connect('gemini-cli');
  expectAnswer(await start('Tell me all.', { env: GOOGLE_KEY }), 'Very long.', [model]);
  const run = await start('Go on.', { args: ['--resume', 'latest'], env: GOOGLE_KEY });
  expectAnswer(run, 'Finished after compressing.', [model]);
  expect(JSON.stringify(model.requests)).not.toContain(GOOGLE_KEY.GEMINI_API_KEY);
});

test('its turns reach Turnout even where its .env is not read', async () => {
  const model = await provider('openai-chat');
  const desk = await openDesk(chainOf([model]));
  const start = await desk.connect('gemini-cli');
  mkdirSync(join(desk.cwd, '.gemini'));
  desk.writeNote('.gemini/.env', '');
  expectAnswer(await start('Say hello.', { env: GOOGLE_KEY }), 'Hello from openai-chat.', [model]);
});

test('a call in a stream that broke is not run', async () => {
  const providers = [await provider('anthropic'), await provider('openai-chat')];
  const desk = await openDesk(chainOf(providers));
  const read = (name) => readFileCall['gemini-cli'](desk.writeNote(name, `Note ${name}\n`));
  providers[0].respond = onTurns(() => ({ calls: [read('one'), read('two')], cut: true }));
  providers[1].respond = onTurns(({ body }) => ({ text: `Results: ${toolResultsOf(body).length}.` }));
  const start = await desk.connect('gemini-cli');
  expectAnswer(await start('Read the notes.'), 'Results: 0.', providers);
});

test('`run` wins over a Google sign-in, and leaves the settings alone', async () => {
  const model = await provider('openai-responses');
  const desk = await openDesk(chainOf([model]));
  const path = join(desk.home, '.gemini/settings.json');
  const settings = JSON.stringify({
    security: { auth: { selectedType: 'oauth-personal' } },
    model: { name: 'pro' },
  });
  mkdirSync(join(desk.home, '.gemini'));
  writeFileSync(path, settings);
  const through = [process.execPath, CLI, 'run', 'gemini-cli', '--'];
  const run = await startAssistant['gemini-cli']({ ...desk, prompt: 'Say hello.', through, env: GOOGLE_KEY });
  expectAnswer(run, 'Hello from openai-responses.', [model]);
  expect(readFileSync(path, 'utf8')).toBe(settings);
});
