// Model ids in the picker and in the open config, from the lists of a running proxy.
import { expect, onTestFinished, test } from 'vitest';
import { findUnlisted, suggestionsAt } from '../../src/extension/model-ids/model-advice';
import { placeAt } from '../../src/extension/model-ids/model-places';
import { choiceNamed, choicesFrom, filterChoices } from '../../src/extension/setup/model-choices';
import { startProvider } from '../editor/support/scripted-provider';
import { startTestProxy } from '../support/harness';

async function listsOf(idsByProvider, settings = {}) {
  const providers = {};
  for (const [name, ids] of Object.entries(idsByProvider)) {
    const provider = await startProvider(name);
    onTestFinished(() => provider.close());
    provider.models = ids.map((id) => ({ id }));
    providers[name] = { base_url: provider.baseUrl, ...settings[name] };
  }
  const proxy = await startTestProxy({ providers });
  return (await proxy.admin('GET', '/admin/providers/models')).body.providers;
}

const IDS = { work: ['whisper-1', 'Qwen/Qwen3-Coder-480B', 'gpt-5.1'], home: ['qwen2.5-coder:latest'] };

test.each([
  ['', ['work/gpt-5.1', 'work/Qwen/Qwen3-Coder-480B', 'home/qwen2.5-coder:latest']],
  ['qwen coder', ['work/Qwen/Qwen3-Coder-480B', 'home/qwen2.5-coder:latest']],
  ['coder home', ['home/qwen2.5-coder:latest']],
  ['GPT5-1', ['work/gpt-5.1']],
  ['whisper', ['work/whisper-1']],
  ['(.*nothing', []],
])('the picker offers for %j', async (typed, targets) => {
  expect(filterChoices(choicesFrom(await listsOf(IDS)), typed).map(({ target }) => target)).toEqual(targets);
});

test('a model that is on no list can be typed, at a provider that exists', () => {
  expect(choiceNamed(' work/a/b ', ['work'])).toMatchObject({ provider: 'work', model: 'a/b' });
  for (const text of ['wrok/a', 'work/', 'work/a b']) expect(choiceNamed(text, ['work'])).toBeUndefined();
});

test.each([
  ['{"agents": {"a": {"models": ["wo|"]}}}', ['work/gpt-5.1', 'home/gpt-5.1', 'work/tts-1']],
  ['{"agents": {"a": {"models": ["x", |', ['work/gpt-5.1', 'home/gpt-5.1', 'work/tts-1']],
  ['{"agents": {"a": {"routerModel": "|"}}}', ['work/gpt-5.1', 'home/gpt-5.1', 'work/tts-1']],
  ['{"agents": {"a": {"models": [{"model": "|", "provider": "home"}]}}}', ['gpt-5.1']],
  ['{"agents": {"a": {"models": [{"model": "|"}]}}}', ['gpt-5.1', 'tts-1']],
  ['{"agents": {"a": {"models": [{"provider": |}]}}}', ['work', 'home']],
  ['{"providers": {"home": {"models": ["|"]}}}', ['gpt-5.1']],
  ['{"agents": {"a": {"models": [{"|"}]}}}', undefined],
  ['{"agents": {"a": {"description": "|"}}}', undefined],
  ['{"agents": {"a": {"models": [\n// a "|\n"x"]}}}', undefined],
])('completion in %j', async (written, texts) => {
  const lists = await listsOf({ work: ['tts-1', 'gpt-5.1'], home: ['gpt-5.1'] });
  const place = placeAt(written.replace('|', ''), written.indexOf('|'));
  expect(place && suggestionsAt(place, lists).map(({ text }) => text)).toEqual(texts);
});

test.each([
  ['"wo|rk/x"', '"work/x"'],
  ['"work/x"|', '"work/x"'],
  ['"wo|, "b"', '"wo'],
  ['"|', '"'],
])('completion in %s replaces %s and no more', (entries, replaced) => {
  const written = `{"agents": {"a": {"models": [${entries}]}}}`;
  const text = written.replace('|', '');
  const { start, end } = placeAt(text, written.indexOf('|'));
  expect(text.slice(start, end)).toBe(replaced);
});

test('an id is marked only when its provider has given a list and would not answer to it', async () => {
  const lists = await listsOf(
    { ...IDS, silent: [], anthropic: ['claude-sonnet-4-5-20250929'] },
    { work: { models: ['private'] }, anthropic: { api_key: 'sk-test', protocol: 'openai-chat' } },
  );
  const fine = [
    'work/private',
    'home/qwen2.5-coder',
    'silent/x',
    'anthropic/claude-sonnet-4-5',
    'work/${env:M}',
    'x',
  ];
  const models = [...fine, 'work/gpt-51', { provider: 'home', model: 'qwen25-coder' }];
  const text = JSON.stringify({ agents: { build: { models } } });

  const marked = findUnlisted(text, lists).map(({ place, nearest }) => [
    text.slice(place.start, place.end),
    nearest,
  ]);

  expect(marked).toEqual([
    ['"work/gpt-51"', 'work/gpt-5.1'],
    ['"qwen25-coder"', 'qwen2.5-coder'],
  ]);
});
