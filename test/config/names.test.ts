import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/config/load.ts';
import { AgentSet } from '../../src/routing/agent-set.ts';
import { replies, says, startProvider, startTestProxy } from '../support/harness.ts';

const WORK = '"providers": { "work": { "base_url": "https://llm.example.com/v1", "models": ["m"] } }';
const AGENT = '{ "models": ["work/m"] }';
const load = (...members: string[]) => parseConfig(Buffer.from(`{ ${[WORK, ...members]} }`), () => undefined);

describe('names in the config', () => {
  it('make the first agent the default, even before one that is named by a number', () => {
    const { config } = load(`"agents": { "build": ${AGENT}, "2026": ${AGENT} }`);
    expect(new AgentSet(config).resolve('auto', undefined).name).toBe('build');
  });

  it('warn of an alias that leads nowhere', () => {
    const aliases = { a: 'auto', b: 'build', c: 'work/other', d: 'm', e: 'biuld' };
    const { problems } = load(`"agents": { "build": ${AGENT} }`, `"aliases": ${JSON.stringify(aliases)}`);
    expect(problems).toMatchObject([
      {
        severity: 'warning',
        path: ['aliases', 'e'],
        message: expect.stringContaining('Did you mean "build"?'),
      },
    ]);
  });

  it.each([
    [{ model: 'work/m' }, 'write "provider": "work", "model": "m".'],
    ['wrok/m', 'Did you mean "work"?'],
  ])('say how the entry %j should name its provider', (entry, fix) => {
    const { problems } = load(`"agents": { "build": ${JSON.stringify({ models: [entry] })} }`);
    expect(problems).toMatchObject([{ severity: 'warning', message: expect.stringContaining(fix) }]);
  });

  it('explain "auto" when there is no agent', () => {
    expect(() => new AgentSet(load().config).resolve('auto', undefined)).toThrow('and there is none');
  });
});

describe("a provider's list of models", () => {
  async function answererOf(entry, settings, id: string) {
    const a = await startProvider(says('Hi'));
    a.onGet = replies(200, { data: [{ id }] });
    const providers = { a: { base_url: a.baseUrl, api_key: 'sk-secret-a', ...settings } };
    const proxy = await startTestProxy({
      providers,
      agents: { listed: { models: [{ provider: 'a' }] }, build: { models: [entry] } },
    });
    // This request waits for the list.
    await proxy.chat({ model: 'listed' });
    return (await proxy.chat({ model: 'build' })).headers.get('x-turnout-target');
  }

  it.each([
    ['ollama/llama3', { api_key: 'ollama' }],
    ['openai/gpt-4o', { headers: { 'x-portkey-provider': 'openai' } }],
  ])('keeps %s, though a key or a header is the same plain word', async (id, settings) => {
    expect(await answererOf({ provider: 'a' }, settings, id)).toBe(`a/${id}`);
  });

  it("offers a maker's dated model under its short name too", async () => {
    const settings = { preset: 'anthropic', protocol: 'openai-chat' };
    expect(await answererOf('claude-sonnet-4-5', settings, 'claude-sonnet-4-5-20250929')).toBe(
      'a/claude-sonnet-4-5',
    );
  });
});
