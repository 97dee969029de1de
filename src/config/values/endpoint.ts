import type { ProtocolName } from '../schema/provider';

const ENDPOINTS: [RegExp, ProtocolName][] = [
  [/\/chat\/completions$/, 'openai-chat'],
  [/\/responses$/, 'openai-responses'],
  [/\/messages$/, 'anthropic'],
  [/\/api\/chat$/, 'ollama'],
];

/** A base URL that is a whole endpoint tells its protocol. */
export function protocolOfEndpoint(url: string): ProtocolName | undefined {
  const path = url.trim().replace(/\/*(\?.*)?$/, '');
  return ENDPOINTS.find(([ending]) => ending.test(path))?.[1];
}

/** One provider may serve several protocols, so the endpoint of one must not stay in the way of another's. */
export function withoutEndpoint(path: string): string {
  return path.replace(/\/+$/, '').replace(/\/(chat\/completions|responses|messages)$/, '');
}
