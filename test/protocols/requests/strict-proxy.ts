// A real proxy in front of strict providers.
import { onTestFinished } from 'vitest';
import { type DialogueOptions, type Protocol, startDialogue } from '../../support/clients/index.ts';
import { CLIENT_KEY, startTestProxy } from '../../support/harness.ts';
import { type Flavour, type StrictProvider, startStrictProvider } from '../../support/strict/index.ts';

export async function startStrict(flavour: Flavour, options = {}) {
  const provider = await startStrictProvider(flavour, options);
  onTestFinished(() => provider.close());
  return provider;
}

/** Each provider is also an agent of its name, with thinking on. The agent `all` lists them in order. */
export function configOf(providers: Record<string, StrictProvider>, providerKeys = {}) {
  const entries = Object.entries(providers);
  const thinking = { level: 'enabled', budget_tokens: 2048 };
  const targets = entries.map(([provider, { model }]) => ({ provider, model, thinking }));
  return {
    providers: Object.fromEntries(
      entries.map(([name, { config }]) => [name, { ...config, ...providerKeys }]),
    ),
    agents: {
      all: { models: targets },
      ...Object.fromEntries(targets.map((target) => [target.provider, { models: [target] }])),
    },
    governance: { max_retries: 0 },
  };
}

export async function startStrictProxy(providers: Record<string, StrictProvider>, providerKeys = {}) {
  return startTestProxy(configOf(providers, providerKeys));
}

export function talk(client: Protocol, { url }: { url: string }, options: Partial<DialogueOptions> = {}) {
  const tools = [{ name: 'read' }];
  return startDialogue(client, {
    url,
    key: CLIENT_KEY,
    model: 'all',
    question: 'Read them.',
    tools,
    ...options,
  });
}

export function readsFile(path: string) {
  return { reasoning: `I need ${path}.`, calls: [{ name: 'read', arguments: { path } }] };
}
