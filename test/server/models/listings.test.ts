import Anthropic from '@anthropic-ai/sdk';
import { Ollama } from 'ollama';
import { describe, expect, it } from 'vitest';
import { CLIENT_KEY, says, startChain } from '../../support/harness.ts';

const NAMES = ['auto', 'build', 'only/m'];

async function startWith(facts: object) {
  const agent = { models: [{ provider: 'only', model: 'm', ...facts }] };
  const { proxy } = await startChain({ only: says('Hi') }, { agent });
  const anthropic = new Anthropic({ baseURL: proxy.url, apiKey: CLIENT_KEY, authToken: null, maxRetries: 0 });
  // As the clients that can send no header do.
  return { proxy, anthropic, ollama: new Ollama({ host: `${proxy.url}/k/${CLIENT_KEY}` }) };
}

describe("Anthropic's SDK", () => {
  it('lists every model, page by page', async () => {
    const { anthropic } = await startWith({});
    const listed = [];
    for await (const { id, type } of anthropic.models.list({ limit: 2 })) listed.push([type, id]);
    expect(listed).toEqual(NAMES.map((id) => ['model', id]));
  });

  it("learns an agent's limits", async () => {
    const { anthropic } = await startWith({ max_context: 50_000, max_output: 4000 });
    const limits = { max_input_tokens: 50_000, max_tokens: 4000 };
    expect(await anthropic.models.retrieve('build')).toMatchObject({ id: 'build', ...limits });
    expect((await anthropic.models.list()).data[0]).toMatchObject({ id: 'auto', ...limits });
  });
});

describe("Ollama's SDK", () => {
  it('finds a recent version, the models with every field that strict clients need, and nothing loaded', async () => {
    const { ollama } = await startWith({});
    const text = expect.any(String);
    const details = { format: text, family: text, parameter_size: text, quantization_level: text };
    expect(await ollama.version()).toEqual({ version: '0.13.0' });
    expect(await ollama.ps()).toEqual({ models: [] });
    expect((await ollama.list()).models).toMatchObject(
      NAMES.map((name) => ({ name, model: name, modified_at: text, size: 0, digest: text, details })),
    );
  });

  it('is shown the window where VS Code and Continue look for it, and the capabilities', async () => {
    const { ollama, proxy } = await startWith({
      max_context: 50_000,
      capabilities: ['tool_calls', 'reasoning'],
    });
    const shown = await ollama.show({ model: 'auto' });
    expect(shown).toMatchObject({
      capabilities: ['completion', 'tools', 'thinking', 'insert'],
      model_info: { 'general.architecture': 'turnout', 'turnout.context_length': 50_000 },
      parameters: 'num_ctx 50000',
      template: expect.stringContaining('.Suffix'),
    });
    expect((await proxy.call('POST', '/api/show', { name: 'auto' })).body).toEqual(shown);
  });

  it('is offered tools by a model of which nothing is known, and no made-up window', async () => {
    const { ollama } = await startWith({ protocol: 'anthropic' });
    const { capabilities, parameters } = await ollama.show({ model: 'build' });
    expect([capabilities, parameters]).toEqual([['completion', 'tools', 'vision'], '']);
  });

  it('is told which agents there are when it names an unknown model, and needs the key', async () => {
    const { ollama, proxy } = await startWith({});
    await expect(ollama.show({ model: 'nope' })).rejects.toThrow(/agents: build/);
    await expect(new Ollama({ host: proxy.url }).list()).rejects.toMatchObject({ status_code: 401 });
  });
});
