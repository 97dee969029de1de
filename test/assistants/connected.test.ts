import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chainOf, openDesk, provider } from './support/desk';
import { expectAnswer } from './support/scripts';

test.each(['claude-code', 'codex', 'opencode', 'gemini-cli'])(
  "%s uses a folder's own agent there, and the active agent elsewhere",
  async (id) => {
    const providers = [await provider('anthropic'), await provider('gemini')];
    const config = chainOf(providers);
    const [usual, own] = config.agents.build.models;
    const desk = await openDesk({
      ...config,
      agents: { usual: { models: [usual] }, own: { models: [own] } },
    });
    const start = await desk.connect(id, '--workspace', 'shop');
    await desk.turnout('use', 'own', '--workspace', 'shop', '--yes');
    if (id === 'codex') trustInCodex(desk);

    expectAnswer(await start('Say hello.'), 'Hello from gemini.', providers);
    const cwd = join(desk.home, 'elsewhere');
    mkdirSync(cwd);
    expectAnswer(await start('Say hello.', { cwd }), 'Hello from anthropic.', providers);
  },
);

/** What answering its question about trust does. */
function trustInCodex({ home, cwd }) {
  const path = join(home, '.codex/config.toml');
  writeFileSync(
    path,
    `${readFileSync(path, 'utf8')}\n[projects.${JSON.stringify(cwd)}]\ntrust_level = "trusted"\n`,
  );
}

test("claude-code's smaller models and the key of its own in the shell don't get in the way", async () => {
  const model = await provider('openai-responses');
  const start = await (await openDesk(chainOf([model]))).connect('claude-code');
  const env = { ANTHROPIC_API_KEY: 'sk-ant-made-up' };
  for (const tier of ['haiku', 'fable']) {
    expectAnswer(
      await start('Say hello.', { args: ['--model', tier], env }),
      'Hello from openai-responses.',
      [model],
    );
  }
  expect(JSON.stringify(model.requests)).not.toContain(env.ANTHROPIC_API_KEY);
});

test.runIf(process.env.ALL_ASSISTANTS)(
  'kilo, first started after connect, still asks before a command',
  async () => {
    const model = await provider('anthropic');
    const desk = await openDesk(chainOf([model]));
    const start = await desk.connect('kilo', '--workspace', 'shop');
    expectAnswer(await start('Say hello.'), 'Hello from anthropic.', [model]);
    const settings = JSON.parse(readFileSync(join(desk.home, '.config/kilo/kilo.json'), 'utf8'));
    expect(settings.permission).toEqual({ bash: 'ask' });
  },
);
