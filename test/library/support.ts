import { onTestFinished } from 'vitest';
import { createRouter } from '../../src/index.ts';
import { chunk, replies, startProvider, startsStream } from '../support/harness.ts';

/** One scripted provider for each name, each with the model `m`, and the agent `build` that lists them in order. */
export async function startRouter(scripts, agent = {}, options = {}) {
  const names = Object.keys(scripts);
  const providers = {};
  for (const name of names) providers[name] = await startProvider(...[scripts[name]].flat());
  const settings = names.map((name) => [
    name,
    { base_url: providers[name].baseUrl, api_key: `sk-secret-${name}` },
  ]);
  const config = {
    providers: Object.fromEntries(settings),
    agents: { build: { models: names.map((name) => `${name}/m`), ...agent } },
    governance: { max_retries: 0 },
  };
  const router = await createRouter(config, options);
  onTestFinished(() => router.close());
  return { ...providers, config, router, chat: router.agent('build') };
}

export const WEATHER_CALL = {
  id: 'call_1',
  type: 'function',
  function: { name: 'weather', arguments: '{"city":"Oslo"}' },
};

export const callsWeather = replies(200, {
  choices: [
    { index: 0, message: { role: 'assistant', tool_calls: [WEATHER_CALL] }, finish_reason: 'tool_calls' },
  ],
});

export const beginsAnswer = startsStream(chunk({ role: 'assistant', content: 'Half' }));

export async function readAll(stream) {
  const events = [];
  for await (const event of stream) events.push(event);
  return events;
}

export const thrownBy = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not throw.')),
    (error) => error,
  );
