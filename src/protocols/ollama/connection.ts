const ENDPOINT = /(\/v1)*(\/api(\/(chat|generate|embed))?)?$/;

/** Forgives a full endpoint, an `/api`, and the `/v1` of Ollama's OpenAI-compatible routes. */
export function ollamaEndpoint(basePath: string, route: string): string {
  return `${basePath.replace(ENDPOINT, '')}/api/${route}`;
}

export function headers(key: string | undefined): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}
