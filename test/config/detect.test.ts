import { describe, expect, it } from 'vitest';
import { ensureConfigFile } from '../../src/config/file/starter-config.ts';
import { readConfig } from '../../src/config/live-config.ts';
import { startServe } from '../support/cli.ts';
import { replies, says, startProvider, startTestProxy, temporaryHome } from '../support/harness.ts';

function detect(env: NodeJS.ProcessEnv) {
  const home = temporaryHome();
  ensureConfigFile(home);
  return readConfig({ path: home.configPath, required: false, demo: false, env });
}

async function startOllama() {
  const ollama = await startProvider(
    replies(200, { message: { role: 'assistant', content: 'Local' }, done: true }),
  );
  const asked: string[] = [];
  ollama.onGet = (received) => {
    asked.push(received.url);
    replies(200, { models: ['nomic-embed-text', 'llama3:8b', 'qwen3-coder'].map((name) => ({ name })) })(
      received,
    );
  };
  return { asked, env: { OLLAMA_HOST: new URL(ollama.origin).host } };
}

describe('with no config', () => {
  it('the keys in the environment make one agent, also beside the starter file', () => {
    const { config, status } = detect({
      GROQ_API_KEY: 'key',
      ANTHROPIC_API_KEY: ' key ',
      OPENAI_API_KEY: '',
    });
    expect(config?.agents.default?.models).toEqual([
      'anthropic/claude-sonnet-5-5',
      'groq/openai/gpt-oss-120b',
    ]);
    expect(status).toMatchObject({ demo: false, detected: true });
  });

  it.each([
    ['a GitHub token', { GITHUB_TOKEN: 'gho_token' }],
    ["Turnout's own key in a provider's variable", { OPENAI_API_KEY: 'turnout-0123' }],
    ['a key that no header can hold', { OPENAI_API_KEY: 'two\nlines' }],
  ])('%s adds nothing', (_, env) => {
    expect(detect(env).status.demo).toBe(true);
  });

  it('a key goes to the address that stands beside it', async () => {
    const gateway = await startProvider(says('Hi'));
    const proxy = await startTestProxy('', {
      env: { OPENAI_API_KEY: 'sk-gateway', OPENAI_BASE_URL: gateway.baseUrl },
    });
    expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('openai/gpt-5.4');
  });

  it('a running Ollama is found, shown and used', async () => {
    const { env } = await startOllama();
    const proxy = await startServe(temporaryHome(), ['--port', '0'], env);
    expect((await proxy.chat()).body.choices[0].message.content).toBe('Local');
    expect(proxy.output.stdout).toContain('agent default: ollama/qwen3-coder, ollama/llama3:8b\n');
  });

  it('--demo looks for nothing', async () => {
    const { env, asked } = await startOllama();
    const proxy = await startTestProxy('', { env, demo: true });
    expect((await proxy.chat()).text).toContain('simulated');
    expect(asked).toEqual([]);
  });
});
