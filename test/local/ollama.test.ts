import { describe, expect, it } from 'vitest';
import { freePort } from '../support/free-port.ts';
import { CLIENT_KEY, eventually, says, startChain, startTestProxy } from '../support/harness.ts';
import { shared } from '../support/lifetime.ts';
import { asking, digits, startProxyFor } from './support/proxy.ts';
import { GREETING, INFILL, MARK, SAW_MARK } from './support/scripts.ts';
import { ollamaCommand, startOllama } from './support/servers.ts';

const ollama = shared(() => startOllama(['tiny', 'tiny-set', 'tiny-fim', 'tiny-embed']));

/** Ollama's own default of 4,096 tokens would drop the first message. */
const LONG_CONVERSATION = [
  { role: 'user', content: MARK },
  { role: 'assistant', content: digits(5000) },
  { role: 'user', content: 'What did I say?' },
];

describe("Ollama's window", () => {
  it("is the Modelfile's while the prompt fits, grows when it does not, and then stays", async () => {
    const proxy = await startProxyFor({ ollama: ollama() }, 'tiny-set');
    const windows = [];
    for (const prompt of ['Hello', digits(8500), 'Hello']) {
      expect((await proxy.chat(asking(prompt))).status).toBe(200);
      windows.push(await ollama().windowOf('tiny-set'));
    }
    expect(windows).toEqual([8192, 16_384, 16_384]);
  });

  it('holds the whole conversation of an Ollama client that names none', async () => {
    const proxy = await startProxyFor({ ollama: ollama() });
    expect((await proxy.ask('ollama', { body: { messages: LONG_CONVERSATION } })).text).toBe(SAW_MARK);
  });

  it.each([undefined, 'openai-chat'])(
    'holds it too when Ollama is a plain /v1 provider, with protocol %s',
    async (protocol) => {
      const proxy = await startProxyFor({ plain: { config: { base_url: `${ollama().url}/v1`, protocol } } });
      await eventually(async () =>
        expect((await proxy.call('GET', '/v1/models')).text).toContain('tiny:latest'),
      );
      expect((await proxy.ask('openai-chat', { body: { messages: LONG_CONVERSATION } })).text).toBe(SAW_MARK);
    },
  );
});

describe("Ollama's models", () => {
  it('are known without their tag', async () => {
    const proxy = await startProxyFor({ ollama: ollama() });
    await eventually(async () =>
      expect((await proxy.admin('GET', '/admin/models')).body.models[0].facts).toMatchObject({
        context_window: { value: 131_072 },
        tool_calls: { value: true },
      }),
    );
  });

  it('that are missing say how to get them', async () => {
    const proxy = await startProxyFor({ ollama: ollama() }, 'absent:7b');
    expect(await proxy.chat()).toMatchObject({
      status: 424,
      text: expect.stringContaining('ollama pull absent:7b'),
    });
  });

  it('fill the gap before a suffix', async () => {
    const proxy = await startProxyFor({ ollama: ollama() }, 'tiny-fim');
    const { body } = await proxy.call('POST', '/v1/completions', {
      model: 'auto',
      prompt: 'sum = ',
      suffix: ';',
    });
    expect(body.choices[0].text).toBe(INFILL);
  });

  it('embed on the older route exactly as Ollama does', async () => {
    const proxy = await startProxyFor({ ollama: ollama() }, 'tiny-embed');
    const body = JSON.stringify({ model: 'tiny-embed', prompt: 'x' });
    const direct = await (await fetch(`${ollama().url}/api/embeddings`, { method: 'POST', body })).json();
    expect((await proxy.call('POST', '/api/embeddings', { model: 'auto', prompt: 'x' })).body).toEqual(
      direct,
    );
  });
});

describe('with no config', () => {
  const modelsOf = async (proxy) =>
    (await proxy.admin('GET', '/admin/state')).body.agents[0].targets.map(({ model }) => model);

  it('only the models that can call tools are chosen', async () => {
    const proxy = await startTestProxy('', { env: { OLLAMA_HOST: ollama().url } });
    await eventually(async () =>
      expect((await modelsOf(proxy)).sort()).toEqual(['tiny-set:latest', 'tiny:latest']),
    );
  });

  it('an Ollama that starts later is found', async () => {
    const port = await freePort();
    const proxy = await startTestProxy('', { env: { OLLAMA_HOST: `127.0.0.1:${port}` } });
    expect((await proxy.admin('GET', '/admin/state')).body.config.demo).toBe(true);
    await startOllama(['tiny'], port);
    await eventually(async () => expect(await modelsOf(proxy)).toEqual(['tiny:latest']));
    expect((await proxy.ask('openai-chat')).text).toBe(GREETING);
  });
});

describe.each([
  ['a hosted model', async () => (await startChain({ hosted: says(GREETING) })).proxy],
  ['Ollama', () => startProxyFor({ ollama: ollama() })],
])('the ollama command, as a client of Turnout in front of %s', (_, startProxy) => {
  it.each([
    [['list'], 'build'],
    [['show', 'auto'], 'tools'],
    [['run', 'auto', 'Hello'], GREETING],
    [['run', 'auto'], ''],
    [['stop', 'auto'], ''],
    [['ps'], 'NAME'],
  ])('does %j', async (args, printed) => {
    const { url } = await startProxy();
    expect(await ollamaCommand(`${url}/k/${CLIENT_KEY}`, args)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(printed),
    });
  });

  it('names the agents when it is given a name that is none', async () => {
    const { url } = await startProxy();
    const result = await ollamaCommand(`${url}/k/${CLIENT_KEY}`, ['run', 'biuld', 'Hello']);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('one of the agents: build') });
  });
});
