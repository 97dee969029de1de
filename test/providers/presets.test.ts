// What each preset would send. The transport is the one fake, so that no real provider is ever contacted.
import { describe, expect, it } from 'vitest';
import { parseDocument } from '../../src/base/json/document.ts';
import { validateConfig } from '../../src/config/load.ts';
import { PRESETS } from '../../src/config/presets/index.ts';
import { lookUpIn } from '../../src/config/values/references.ts';
import { Engine } from '../../src/dispatch/engine.ts';
import { CollectingSink } from '../../src/dispatch/own-request.ts';
import { PROTOCOLS } from '../../src/protocols/registry.ts';
import type { ProviderRequest } from '../../src/providers/transport.ts';

const KEY = 'the-provider-key';
const MESSAGES = [
  { role: 'developer', content: 'Be brief' },
  { role: 'user', content: 'Hello' },
];
const ASKED = {
  'openai-chat': { messages: MESSAGES, max_completion_tokens: 100, store: false },
  'openai-responses': { input: 'Hello' },
  anthropic: { messages: MESSAGES.slice(1), max_tokens: 100 },
};

async function send(
  name: string,
  { env = {}, settings = {}, model = 'm', client = 'openai-chat', extra = {} },
) {
  const { config } = validateConfig({ providers: { [name]: settings } }, lookUpIn(env));
  const engine = new Engine(config, { log: () => {}, env: {} });
  const leaving = new AbortController();
  const sent: ProviderRequest[] = [];
  engine.transportFor = () => ({
    send(request) {
      sent.push(request);
      queueMicrotask(() => leaving.abort());
      return { pause() {}, resume() {}, abort() {} };
    },
  });
  const document = parseDocument(Buffer.from(JSON.stringify({ model, ...ASKED[client], ...extra })));
  const conversation = PROTOCOLS[client].client.readRequest(document.value);
  const { agentSet } = engine;
  const { outcome } = await engine.dispatch({
    id: 'id',
    agentSet,
    agent: agentSet.resolve(`${name}/${model}`, undefined),
    incoming: { protocol: client, document, conversation, headers: {}, stream: false },
    sink: new CollectingSink(),
    signal: leaving.signal,
  });
  const [request] = sent;
  if (!request) return { outcome };
  return {
    url: request.origin + request.path,
    headers: request.headers,
    body: JSON.parse(String(request.body)),
  };
}

const WITH_SYSTEM = [{ role: 'system', content: 'Be brief' }, MESSAGES[1]];
const AS_ASKED = ASKED['openai-chat'];
const NO_DEVELOPER = { ...AS_ASKED, messages: WITH_SYSTEM };
const OLDER_CHAT = { messages: WITH_SYSTEM, max_tokens: 100, store: false };
const MESSAGES_BODY = expect.objectContaining({
  max_tokens: 100,
  system: [expect.objectContaining({ text: 'Be brief' })],
});
const without = (field: string, body: object) => ({ ...body, [field]: undefined });

const BEARER = { authorization: `Bearer ${KEY}` };
const ANTHROPIC_HEADERS = { 'x-api-key': KEY, 'anthropic-version': '2023-06-01' };

/** The preset, its key variable, the URL before `/chat/completions`, and the body. */
const CHAT_PRESETS: [string, string, string, object][] = [
  ['openai', 'OPENAI_API_KEY', 'https://api.openai.com/v1', AS_ASKED],
  [
    'gemini',
    'GEMINI_API_KEY',
    'https://generativelanguage.googleapis.com/v1beta/openai',
    without('store', AS_ASKED),
  ],
  ['deepseek', 'DEEPSEEK_API_KEY', 'https://api.deepseek.com', OLDER_CHAT],
  ['mistral', 'MISTRAL_API_KEY', 'https://api.mistral.ai/v1', without('store', OLDER_CHAT)],
  ['xai', 'XAI_API_KEY', 'https://api.x.ai/v1', AS_ASKED],
  ['moonshot', 'MOONSHOT_API_KEY', 'https://api.moonshot.ai/v1', NO_DEVELOPER],
  ['zai', 'ZHIPU_API_KEY', 'https://api.z.ai/api/paas/v4', OLDER_CHAT],
  ['zai-coding-plan', 'ZAI_API_KEY', 'https://api.z.ai/api/coding/paas/v4', OLDER_CHAT],
  ['alibaba', 'DASHSCOPE_API_KEY', 'https://dashscope-intl.aliyuncs.com/compatible-mode/v1', OLDER_CHAT],
  ['alibaba-cn', 'DASHSCOPE_API_KEY', 'https://dashscope.aliyuncs.com/compatible-mode/v1', OLDER_CHAT],
  ['minimax-cn', 'MINIMAX_API_KEY', 'https://api.minimax.chat/v1', NO_DEVELOPER],
  ['xiaomi', 'XIAOMI_API_KEY', 'https://api.xiaomimimo.com/v1', AS_ASKED],
  ['perplexity', 'PERPLEXITY_API_KEY', 'https://api.perplexity.ai', OLDER_CHAT],
  [
    'cohere',
    'COHERE_API_KEY',
    'https://api.cohere.ai/compatibility/v1',
    { messages: MESSAGES, max_tokens: 100 },
  ],
  ['openrouter', 'OPENROUTER_API_KEY', 'https://openrouter.ai/api/v1', AS_ASKED],
  ['vercel', 'AI_GATEWAY_API_KEY', 'https://ai-gateway.vercel.sh/v1', AS_ASKED],
  ['zen', 'OPENCODE_API_KEY', 'https://opencode.ai/inference/openai/v1', NO_DEVELOPER],
  ['huggingface', 'HF_TOKEN', 'https://router.huggingface.co/v1', NO_DEVELOPER],
  ['groq', 'GROQ_API_KEY', 'https://api.groq.com/openai/v1', NO_DEVELOPER],
  ['cerebras', 'CEREBRAS_API_KEY', 'https://api.cerebras.ai/v1', without('store', NO_DEVELOPER)],
  ['together', 'TOGETHER_API_KEY', 'https://api.together.xyz/v1', OLDER_CHAT],
  ['fireworks', 'FIREWORKS_API_KEY', 'https://api.fireworks.ai/inference/v1', without('store', NO_DEVELOPER)],
  ['deepinfra', 'DEEPINFRA_API_KEY', 'https://api.deepinfra.com/v1/openai', NO_DEVELOPER],
  ['nvidia', 'NVIDIA_API_KEY', 'https://integrate.api.nvidia.com/v1', OLDER_CHAT],
  ['baseten', 'BASETEN_API_KEY', 'https://inference.baseten.co/v1', NO_DEVELOPER],
  ['nebius', 'NEBIUS_API_KEY', 'https://api.tokenfactory.nebius.com/v1', NO_DEVELOPER],
  ['sambanova', 'SAMBANOVA_API_KEY', 'https://api.sambanova.ai/v1', NO_DEVELOPER],
  ['ollama-cloud', 'OLLAMA_API_KEY', 'https://ollama.com/v1', OLDER_CHAT],
  ['lmstudio', '', 'http://127.0.0.1:1234/v1', NO_DEVELOPER],
  ['llamacpp', '', 'http://127.0.0.1:8080/v1', NO_DEVELOPER],
  ['vllm', '', 'http://127.0.0.1:8000/v1', NO_DEVELOPER],
];

const AZURE = { base_url: 'https://acme.openai.azure.com/openai/v1' };
const BEDROCK = { base_url: 'https://bedrock-mantle.us-east-1.api.aws/v1' };
const VERTEX_URL = 'https://aiplatform.googleapis.com/v1/projects/acme/locations/global';

const CASES = [
  ...CHAT_PRESETS.map(([name, variable, base, body]) => ({
    name,
    variable,
    url: `${base}/chat/completions`,
    headers: { ...(variable && BEARER), ...(name === 'zen' && { 'x-opencode-session': expect.any(String) }) },
    body: { model: 'm', ...body },
  })),
  {
    name: 'anthropic',
    variable: 'ANTHROPIC_API_KEY',
    url: 'https://api.anthropic.com/v1/messages',
    headers: ANTHROPIC_HEADERS,
    body: MESSAGES_BODY,
  },
  {
    name: 'minimax',
    variable: 'MINIMAX_API_KEY',
    url: 'https://api.minimax.io/anthropic/v1/messages',
    headers: ANTHROPIC_HEADERS,
    body: MESSAGES_BODY,
  },
  {
    name: 'azure',
    variable: 'AZURE_API_KEY',
    settings: AZURE,
    url: `${AZURE.base_url}/chat/completions`,
    headers: { 'api-key': KEY },
    body: { model: 'm', ...AS_ASKED },
  },
  {
    name: 'bedrock',
    variable: 'AWS_BEARER_TOKEN_BEDROCK',
    settings: BEDROCK,
    url: `${BEDROCK.base_url}/chat/completions`,
    headers: BEARER,
    body: { model: 'm', ...AS_ASKED },
  },
  {
    name: 'vertex',
    variable: '',
    settings: { base_url: VERTEX_URL, api_key: KEY, protocol: 'openai-chat' },
    url: `${VERTEX_URL}/endpoints/openapi/chat/completions`,
    headers: BEARER,
    body: { model: 'm', ...NO_DEVELOPER },
  },
  {
    name: 'github-copilot',
    variable: 'GITHUB_TOKEN',
    url: 'https://api.githubcopilot.com/chat/completions',
    headers: BEARER,
    body: { model: 'm', ...AS_ASKED },
  },
  {
    name: 'ollama',
    variable: '',
    settings: { options: { keep_alive: '10m', num_ctx: 8192 } },
    url: 'http://localhost:11434/api/chat',
    headers: {},
    body: expect.objectContaining({
      messages: WITH_SYSTEM,
      keep_alive: '10m',
      options: { num_ctx: 8192, num_predict: 100 },
    }),
  },
];

describe('a preset', () => {
  it('that was retired still loads, says what happened and is sent nothing', async () => {
    const { problems } = validateConfig({ providers: { 'github-models': {} } }, lookUpIn({}));
    expect(problems).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('retired on 30 July 2026') },
    ]);
    const { outcome } = await send('github-models', { env: { GITHUB_TOKEN: KEY } });
    expect(outcome.message).toContain('retired');
  });

  it('has a case here', () => {
    const withOwnAddress = [...PRESETS.keys()].filter(
      (name) => name !== 'vscode' && !PRESETS.get(name)?.retired,
    );
    expect(CASES.map(({ name }) => name).sort()).toEqual(withOwnAddress.sort());
  });

  it.each(CASES)(
    '$name sends its URL, headers and body',
    async ({ name, variable, settings, url, headers, body }) => {
      expect(await send(name, { env: { [variable]: KEY }, settings })).toEqual({
        url,
        body,
        headers: {
          'content-type': 'application/json',
          'accept-encoding': 'identity',
          'user-agent': expect.stringMatching(/^turnout\//),
          ...headers,
        },
      });
    },
  );

  it.each([
    ['openai', 'gpt-4o', 'openai-responses', '/v1/responses'],
    ['openai', 'gpt-4o', 'anthropic', '/v1/chat/completions'],
    ['openai', 'gpt-5.6-sol', 'openai-chat', '/v1/responses'],
    ['openai', 'gpt-5.3-codex', 'openai-chat', '/v1/responses'],
    ['zen', 'claude-opus-4-7', 'openai-chat', '/inference/anthropic/v1/messages'],
    ['zen', 'grok-4.7', 'openai-chat', '/inference/openai/v1/responses'],
    ['zen', 'qwen3.6-plus', 'openai-chat', '/inference/anthropic/v1/messages'],
    ['perplexity', 'perplexity/sonar', 'openai-chat', '/v1/responses'],
    ['zen', 'kimi-k2.6', 'anthropic', '/inference/openai/v1/chat/completions'],
    ['bedrock', 'anthropic.claude-opus-4-7', 'openai-chat', '/anthropic/v1/messages'],
  ])('%s reaches %s for a client of %s at %s', async (name, model, client, path) => {
    const settings = { api_key: KEY, ...(name === 'bedrock' && BEDROCK) };
    expect(new URL((await send(name, { settings, model, client })).url).pathname).toBe(path);
  });

  const AWS = { type: 'aws', region: 'eu-west-1' };
  const google = (location?: string) => ({ sign_in: { type: 'google', project: 'acme', location } });
  const GATEWAY = { base_url: 'https://llm.example.com/v1', api_key: KEY };
  it.each([
    [
      'bedrock',
      { sign_in: AWS },
      'us.anthropic.claude-sonnet-5',
      'bedrock-runtime.eu-west-1.amazonaws.com/anthropic/v1/messages',
    ],
    [
      'bedrock',
      { sign_in: AWS },
      'qwen.qwen3',
      'bedrock-runtime.eu-west-1.amazonaws.com/openai/v1/chat/completions',
    ],
    [
      'bedrock',
      { sign_in: { type: 'aws' }, ...BEDROCK },
      'qwen.qwen3',
      'bedrock-mantle.us-east-1.api.aws/v1/chat/completions',
    ],
    [
      'vertex',
      google(),
      'gemini-2.5-pro',
      'aiplatform.googleapis.com/v1/projects/acme/locations/global/publishers/google/models/gemini-2.5-pro:generateContent',
    ],
    [
      'vertex',
      google('eu'),
      'meta/llama',
      'aiplatform.eu.rep.googleapis.com/v1/projects/acme/locations/eu/endpoints/openapi/chat/completions',
    ],
    [
      'vertex',
      google('us-east5'),
      'meta/llama',
      'us-east5-aiplatform.googleapis.com/v1/projects/acme/locations/us-east5/endpoints/openapi/chat/completions',
    ],
    ['azure', { ...AZURE, api_key: KEY }, 'claude-sonnet-5', 'acme.openai.azure.com/anthropic/v1/messages'],
    // A gateway that only shares a cloud's name is spoken to as any other.
    ['azure', GATEWAY, 'claude-sonnet-5', 'llm.example.com/v1/chat/completions'],
    ['azure', { ...GATEWAY, protocol: 'anthropic' }, 'claude-sonnet-5', 'llm.example.com/v1/messages'],
    ['vertex', GATEWAY, 'claude-sonnet-5', 'llm.example.com/v1/chat/completions'],
    [
      'vertex',
      { base_url: `${VERTEX_URL}/endpoints/openapi` },
      'gemini',
      `${VERTEX_URL.slice(8)}/endpoints/openapi/chat/completions`,
    ],
  ])('%s with %j sends %s to its address', async (name, settings, model, address) => {
    expect((await send(name, { settings, model })).url).toBe(`https://${address}`);
  });

  it("fits a request to OpenAI's reasoning models", async () => {
    const extra = { max_completion_tokens: undefined, max_tokens: 50, temperature: 0.2 };
    const { body } = await send('openai', { settings: { api_key: KEY }, model: 'o3', extra });
    expect(body).toEqual({ model: 'o3', messages: MESSAGES, store: false, max_completion_tokens: 50 });
  });

  it('sends nothing without its key, and names the variable', async () => {
    const { outcome } = await send('groq', {});
    expect(outcome).toMatchObject({ status: 424, message: expect.stringContaining('GROQ_API_KEY') });
  });

  it.each([
    ['box', 'http://box:11434/api/chat'],
    [':9000', 'http://127.0.0.1:9000/api/chat'],
    ['0.0.0.0', 'http://localhost:11434/api/chat'],
    ['box:80', 'http://box/api/chat'],
    ['https://box/ollama/', 'https://box/ollama/api/chat'],
  ])('reads OLLAMA_HOST=%s', async (host, url) => {
    expect((await send('ollama', { env: { OLLAMA_HOST: host } })).url).toBe(url);
  });

  it.each([
    ['https://llm.example.com/v1/', '/v1/chat/completions'],
    ['https://llm.example.com/v1/v1', '/v1/chat/completions'],
    ['https://llm.example.com/v1/chat/completions', '/v1/chat/completions'],
    ['https://llm.example.com/v1/messages', '/v1/messages'],
    ['https://llm.example.com/api/chat', '/api/chat'],
  ])('is not needed for the address %s', async (base_url, path) => {
    expect((await send('work', { settings: { base_url } })).url).toBe(`https://llm.example.com${path}`);
  });
});
