import { symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { locateHome } from '../../src/config/home.ts';
import { readConfig } from '../../src/config/live-config.ts';
import { says, startProvider, startTestProxy, temporaryHome, writeConfig } from '../support/harness.ts';

const WORK = { base_url: 'https://llm.example.com/v1', models: ['m'] };

function read({ dir }, env = {}) {
  return readConfig({
    path: locateHome({ TURNOUT_HOME: dir }).configPath,
    required: false,
    demo: false,
    env,
  });
}

function readWritten(config, env = {}) {
  const home = temporaryHome();
  writeConfig(home, config);
  return read(home, env);
}

test('config.json is read when there is no config.jsonc', () => {
  const home = temporaryHome();
  writeFileSync(join(home.dir, 'config.json'), JSON.stringify({ providers: { work: WORK } }));
  expect(Object.keys(read(home).config.providers)).toEqual(['work']);
});

test.each(['config.json', 'config.jsonc.txt', 'config.yaml', 'config'])(
  '%s beside a blank config is named',
  (name) => {
    const home = temporaryHome();
    writeConfig(home, '// Nothing yet\n{}');
    writeFileSync(join(home.dir, name), '{}');
    expect(read(home).status.warnings).toEqual([
      expect.stringContaining(`${name} in this folder is not read`),
    ]);
  },
);

test('a link to nothing is an error', () => {
  const home = temporaryHome();
  symlinkSync(join(home.dir, 'gone.jsonc'), home.configPath);
  expect(read(home).status.errors).toEqual([expect.stringMatching(/link to .*gone.jsonc/)]);
});

test.each([
  '"sk-abc"',
  "'sk-abc'",
  '“sk-abc”',
  'OPENAI_API_KEY=sk-abc',
  'export GH_TOKEN="sk-abc";',
  '$env:MY_KEY = "sk-abc"',
  '"OPENAI_API_KEY=sk-abc"',
])('the key in %s is read alone, from the file and from a variable', (pasted) => {
  const providers = { work: { ...WORK, api_key: [pasted, '${env:WORK}'] }, openai: {} };
  const { config } = readWritten({ providers }, { WORK: pasted, OPENAI_API_KEY: pasted });
  expect([config.providers.work.api_key, config.providers.openai.api_key]).toEqual([
    ['sk-abc', 'sk-abc'],
    'sk-abc',
  ]);
});

test.each(['c2VKEYjcmV0==', 'ABSKtoken=', 'id=1:secret=2'])('the key %s stays whole', (api_key) => {
  expect(readWritten({ providers: { work: { ...WORK, api_key } } }).config.providers.work.api_key).toBe(
    api_key,
  );
});

test.each(['~/x y', '$HOME/x y', '%USERPROFILE%/x y', '"~/x y" '])(
  "the home %s is under the user's folder",
  (given) => {
    expect(locateHome({ TURNOUT_HOME: given }).dir).toBe(join(homedir(), 'x y'));
  },
);

test('a count with a point for its thousands gets a warning, and a price does not', () => {
  const target =
    '{ "provider": "work", "model": "m", "max_context": 128.000, "price": { "input": 1.250, "output": 5.000 } }';
  const { status } = readWritten(
    `{ "providers": { "work": ${JSON.stringify(WORK)} },\n"agents": { "a": { "models": [${target}] } } }`,
  );
  expect(status.warnings).toEqual([
    expect.stringMatching(/:2:.*max_context: 128.000 is read as 128.*128000/),
  ]);
});

test('providers with no agent make one, which gives way to one of a workspace', async () => {
  const { baseUrl } = await startProvider(says('Hello'));
  const providers = { work: { base_url: baseUrl, models: ['text-embedding-3-small', 'm', 'other'] } };
  const proxy = await startTestProxy({ providers });
  expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('work/m');
  await proxy.admin('PUT', '/workspaces/default/agents/own', { models: ['work/other'] });
  expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('work/other');
});
