import type { TargetConfig } from '../schema/agent';

export const AUTO_MODEL = 'auto';
/** The agent that a request belongs to when it names a model. */
export const DIRECT_AGENT = 'direct';

/** Splits `provider/model` at its first slash. With no such provider, the slash is part of a bare model id. */
export function parseTargetName(name: string, isProvider: (name: string) => boolean): TargetConfig {
  const slash = name.indexOf('/');
  const provider = name.slice(0, slash);
  const model = name.slice(slash + 1);
  return slash > 0 && model !== '' && isProvider(provider) ? { provider, model } : { model: name };
}
