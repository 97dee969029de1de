import { CLIENT_KEY, startTestProxy } from '../../support/harness.ts';

export const WEATHER_TOOL = {
  name: 'get_weather',
  parameters: { type: 'object', properties: { city: { type: 'string' } } },
};

/** A config whose one agent tries `tiny` at each of these servers, in order. */
export function configOf(servers: Record<string, { config: object }>, model = 'tiny') {
  const entries = Object.entries(servers);
  return {
    providers: Object.fromEntries(entries.map(([name, { config }]) => [name, config])),
    agents: { build: { models: entries.map(([name]) => `${name}/${model}`) } },
    governance: { retry_base_ms: 10 },
  };
}

export async function startProxyFor(servers: Record<string, { config: object }>, model?: string) {
  const proxy = await startTestProxy(configOf(servers, model));
  const lastRequest = async () => (await proxy.admin('GET', '/admin/requests')).body.requests[0];
  return { ...proxy, lastRequest, client: { url: proxy.url, key: CLIENT_KEY, model: 'auto' } };
}

export function asking(content: unknown) {
  return { messages: [{ role: 'user', content }] };
}

/** Each digit is a token to the tiny model, as to Qwen: four times what Turnout estimates. */
export function digits(count: number) {
  return '1234567890'.repeat(count / 10);
}
