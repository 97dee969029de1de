import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatProblem } from '../../src/config/checks/problem.ts';
import { loadConfigFile, validateConfig } from '../../src/config/load.ts';
import { lookUpIn } from '../../src/config/values/references.ts';
import { AgentSet } from '../../src/routing/agent-set.ts';
import { describeWithRecordings } from '../support/recordings.ts';

function summarize({ config, problems }) {
  const warnings = problems.map((problem) => formatProblem('', { ...problem, line: undefined }));
  expect(config, warnings.join('\n')).toBeDefined();
  const agentSet = new AgentSet(config);
  return {
    config,
    warnings,
    agentSet,
    targets: (agent: string) => agentSet.agents.get(agent)?.targets.map(({ id }) => id),
  };
}

describe("Nenya's keys", () => {
  const load = (written: object, env = {}) => summarize(validateConfig(written, lookUpIn(env)));

  it('give a port and never a wider bind', () => {
    const { server } = load({ server: { listen_addr: '0.0.0.0:8080' } }).config;
    expect([server.port, server.host]).toEqual([8080, undefined]);
  });

  it('turn the sticky strategy into turns that stick', () => {
    const { agents } = load({ agents: { a: { strategy: 'sticky', models: ['groq/m'] } } }).config;
    expect(agents.a).toMatchObject({ strategy: 'round-robin', sticky: true });
  });

  it("keep a target's own URL from the provider's other targets", () => {
    const models = [
      'groq/one',
      { provider: 'groq', model: 'two', url: 'https://llm.example.com/v1/messages' },
    ];
    const { config, targets } = load({ providers: { groq: { api_key: 'key' } }, agents: { a: { models } } });
    expect(targets('a')).toEqual(['groq/one', 'groq-2/two']);
    expect(config.providers.groq.base_url).toBeUndefined();
    expect(config.providers['groq-2']).toMatchObject({
      protocol: 'anthropic',
      api_key: 'key',
      preset: 'groq',
    });
  });

  it('are what lets a bare id add its maker to a config with providers of its own', () => {
    const config = {
      providers: { work: { base_url: 'https://llm.example.com' } },
      agents: { a: { models: ['claude-haiku-4-5'] } },
    };
    const env = { ANTHROPIC_API_KEY: 'key' };
    expect(Object.keys(load(config, env).config.providers)).toEqual(['work']);
    const respelled = { Providers: config.providers, agents: config.agents };
    expect(Object.keys(load(respelled, env).config.providers)).toEqual(['work']);
    expect(load({ ...config, window: {} }, env).targets('a')).toEqual(['anthropic/claude-haiku-4-5']);
  });
});

describeWithRecordings("Nenya's own config files", () => {
  const load = (name: string, env = {}) =>
    summarize(
      loadConfigFile(
        join(process.env.TURNOUT_TEST_DATA ?? '', 'nenya-configs', `${name}.config.json`),
        lookUpIn(env),
      ),
    );

  it('the full example loads, and says what is not done', () => {
    const { config, warnings, targets } = load('example', { GEMINI_API_KEY: 'key', NVIDIA_API_KEY: 'key' });
    expect(warnings).toContainEqual(expect.stringMatching(/^bouncer: .*nothing is redacted/));
    for (const key of [
      'context',
      'prefix_cache',
      'compaction',
      'window',
      'response_cache',
      'agents.build.mcp',
    ]) {
      expect(warnings).toContainEqual(expect.stringContaining(`${key}: Ignored`));
    }
    expect(warnings.join()).not.toContain('Unknown key');
    expect(config.providers.gemini).toMatchObject({ api_key: 'key', ratelimit_max_rpm: 15 });
    expect(config.providers.ollama.protocol).toBe('openai-chat');
    expect(config.providers).toHaveProperty('nvidia_free');
    expect(targets('build')).toEqual([
      'gemini/gemini-3.1-flash-lite-preview',
      'gemini/gemini-2.5-flash',
      'deepseek/deepseek-v4-flash',
    ]);
  });

  it('the one with agents only finds the makers of its models, and names the missing key', () => {
    const { warnings, targets } = load('minimal_example', { DEEPSEEK_API_KEY: 'key' });
    expect([targets('plan'), targets('build')]).toEqual([
      ['deepseek/deepseek-reasoner'],
      ['zai/glm-5-turbo'],
    ]);
    expect(warnings).toEqual([expect.stringContaining('ZHIPU_API_KEY')]);
  });

  it('model objects keep their URL, format and window', () => {
    const [bare, local, zen] = load('docs-model-objects').agentSet.agents.get('build').targets;
    expect(bare).toMatchObject({
      id: 'gemini/gemini-2.5-flash',
      unavailable: expect.stringContaining('GEMINI_API_KEY'),
    });
    expect(local).toMatchObject({
      facts: { maxContext: 32000 },
      provider: { config: { protocol: 'openai-chat' } },
    });
    expect(local.provider.baseUrl).toContain('http://localhost:11434/v1');
    expect(zen).toMatchObject({ id: 'zen/claude-opus-4-7', config: { protocol: 'anthropic' } });
  });

  it('selectors reach the providers whose keys are set', () => {
    const { config, targets } = load('docs-regex-selectors', {
      DEEPSEEK_API_KEY: 'key',
      GEMINI_API_KEY: 'key',
    });
    expect(Object.keys(config.providers).sort()).toEqual(['anthropic', 'deepseek', 'gemini']);
    expect(targets('mixed')).toEqual(['anthropic/claude-sonnet-4-20250514', 'deepseek/deepseek-chat']);
  });

  it('later keys are named as ignored', () => {
    const { warnings, targets } = load('cache-aware-deepseek', { DEEPSEEK_API_KEY: 'key' });
    expect(targets('deepseek-1m')).toEqual(['deepseek/deepseek-flash']);
    expect(warnings.map((warning) => warning.split(':')[0])).toEqual([
      ...['context', 'compaction', 'window', 'prefix_cache'],
      ...['agents.deepseek-1m.sticky_provider', 'agents.deepseek-1m.cache_aware'],
    ]);
  });
});
