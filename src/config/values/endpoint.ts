import { PROTOCOL_NAMES, type ProtocolName } from '../schema/provider';

const ENDPOINTS: Record<ProtocolName, RegExp> = {
  'openai-chat': /\/chat\/completions$/,
  'openai-responses': /\/responses$/,
  anthropic: /\/messages$/,
  ollama: /\/api\/chat$/,
  gemini: /:(streamG|g)enerateContent$/,
};

/** A base URL that is a whole endpoint tells its protocol. */
export function protocolOfEndpoint(url: string): ProtocolName | undefined {
  const path = url.trim().replace(/\/*(\?.*)?$/, '');
  return PROTOCOL_NAMES.find((protocol) => ENDPOINTS[protocol].test(path));
}

/** One provider may serve several protocols, so the endpoint of one must not stay in the way of another's. */
export function withoutEndpoint(path: string): string {
  return path.replace(/\/+$/, '').replace(/\/(chat\/completions|responses|messages)$/, '');
}
