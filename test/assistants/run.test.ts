// `turnout run` with the real assistants, whose own settings lead somewhere else.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startAssistant } from '../support/assistants';
import { CLI } from '../support/cli';
import { chainOf, openDesk, provider } from './support/desk';
import { expectAnswer } from './support/scripts';

const NOWHERE = 'http://127.0.0.1:1';

const OWN_SETTINGS = {
  'claude-code': [
    '.claude/settings.json',
    JSON.stringify({
      env: { ANTHROPIC_BASE_URL: NOWHERE, ANTHROPIC_AUTH_TOKEN: 'own', CLAUDE_CODE_USE_BEDROCK: '1' },
    }),
  ],
  codex: [
    '.codex/config.toml',
    `model = "own"\n[model_providers.turnout]\nname = "Old"\nbase_url = "${NOWHERE}"\nexperimental_bearer_token = "own"\n`,
  ],
  opencode: [
    '.config/opencode/opencode.json',
    JSON.stringify({ $schema: 'https://opencode.ai/config.json', model: 'anthropic/claude-sonnet-4-6' }),
  ],
  ...(process.env.ALL_ASSISTANTS && {
    continue: ['.continue/config.yaml', 'name: Own\nversion: 1.0.0\nschema: v1\nmodels: []\n'],
    'qwen-code': [
      '.qwen/settings.json',
      JSON.stringify({
        $version: 4,
        security: { auth: { selectedType: 'anthropic' } },
        model: { name: 'own' },
        modelProviders: { anthropic: [{ id: 'own', baseUrl: NOWHERE }] },
      }),
    ],
    kilo: [
      '.config/kilo/kilo.json',
      JSON.stringify({
        $schema: 'https://app.kilo.ai/config.json',
        model: 'own/m',
        permission: { bash: 'deny' },
      }),
    ],
    copilot: ['.copilot/mcp-config.json', '{ "mcpServers": {} }'],
  }),
};

test.each(Object.keys(OWN_SETTINGS))('%s runs through Turnout with its settings unchanged', async (id) => {
  const model = await provider('anthropic');
  const { home, cwd } = await openDesk(chainOf([model]));
  const [file, text] = OWN_SETTINGS[id];
  mkdirSync(dirname(join(home, file)), { recursive: true });
  writeFileSync(join(home, file), text);

  const through = [process.execPath, CLI, 'run', id, '--'];
  const run = await startAssistant[id]({
    home,
    cwd,
    prompt: 'Say hello.',
    through,
    env: { HTTP_PROXY: NOWHERE },
  });

  expectAnswer(run, 'Hello from anthropic.', [model]);
  expect(readFileSync(join(home, file), 'utf8')).toBe(text);
});
