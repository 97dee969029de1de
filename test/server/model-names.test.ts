import OpenAI from 'openai';
import { expect, it } from 'vitest';
import { CLIENT_KEY, says, startProvider, startTestProxy } from '../support/harness.ts';

async function start(extra = {}) {
  const { baseUrl } = await startProvider(says('Hi'));
  return startTestProxy({
    providers: { one: { base_url: baseUrl, models: ['listed', 'org/slashed'] }, two: { base_url: baseUrl } },
    agents: {
      build: { models: ['one/big'] },
      'claude-own': { models: ['two/own'] },
      fast: { models: ['two/small'] },
    },
    aliases: { 'claude-*haiku*': 'fast', 'claude-*': 'auto', pinned: 'two/pin' },
    ...extra,
  });
}

it.each([
  ['auto', 'one/big'],
  ['fast', 'two/small'],
  ['claude-own', 'two/own'],
  ['claude-3-haiku-x', 'two/small'],
  ['claude-opus', 'one/big'],
  ['pinned', 'two/pin'],
  ['two/org/any', 'two/org/any'],
  ['listed', 'one/listed'],
  ['org/slashed', 'one/org/slashed'],
  ['two/模型', 'two/%E6%A8%A1%E5%9E%8B'],
])('"%s" goes to %s', async (model, target) => {
  const proxy = await start();
  expect((await proxy.chat({ model })).headers.get('x-turnout-target')).toBe(target);
});

it.each(['nobody', 'constructor', '__proto__'])('"%s" is a 404 that lists the agents', async (model) => {
  const { status, body } = await (await start()).chat({ model });
  expect([status, body.error.message]).toEqual([404, expect.stringContaining('build, claude-own, fast')]);
});

it('any other name goes to the default provider', async () => {
  const proxy = await start({ default_provider: 'two' });
  expect((await proxy.chat({ model: 'nobody' })).headers.get('x-turnout-target')).toBe('two/nobody');
});

it('the official client lists and retrieves the models', async () => {
  const { models } = new OpenAI({ baseURL: `${(await start()).url}/v1`, apiKey: CLIENT_KEY, maxRetries: 0 });
  expect((await models.list()).data.map(({ id }) => id)).toEqual(
    expect.arrayContaining(['auto', 'build', 'one/big', 'one/listed']),
  );
  expect((await models.retrieve('one/org/slashed')).id).toBe('one/org/slashed');
  await expect(models.retrieve('nobody')).rejects.toMatchObject({ status: 404 });
});
