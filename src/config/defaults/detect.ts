// With no config, the providers whose keys are in the environment, and an agent made of them.

import { validateConfig } from '../load';
import type { Config } from '../schema/config';
import { isForChat } from '../values/model-kind';
import type { LookUp } from '../values/references';
import { type Found, providersInEnvironment } from './environment-providers';

const MAX_LOCAL_MODELS = 3;

function localProvider(models: string[]): Found {
  const forChat = models.filter(isForChat);
  const codersFirst = new Set([...forChat.filter((model) => /code|devstral/i.test(model)), ...forChat]);
  return { name: 'ollama', settings: {}, models: [...codersFirst].slice(0, MAX_LOCAL_MODELS) };
}

function configOf(found: Found[], lookUp: LookUp): Config | undefined {
  const providers = Object.fromEntries(found.map(({ name, settings }) => [name, settings]));
  const models = found.flatMap(({ name, models }) => models.map((model) => `${name}/${model}`));
  const agent = { description: 'The providers found on this machine', models };
  return validateConfig({ providers, agents: { default: agent } }, lookUp).config;
}

/** Keeps the server, governance and store settings of a file that names no provider. Nothing when none is found. */
export function detectConfig(
  written: Config | undefined,
  lookUp: LookUp,
  ollamaModels: string[],
): Config | undefined {
  const candidates = [...providersInEnvironment(lookUp), localProvider(ollamaModels)];
  // A variable with a broken value must not cost the user the other providers.
  const found = candidates.filter((one) => configOf([one], lookUp));
  const detected = configOf(found, lookUp);
  return detected && { ...(written ?? detected), providers: detected.providers, agents: detected.agents };
}
