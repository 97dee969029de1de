// The admin routes that change something in memory.
import { isObject } from '../../base/json/value';
import { suggestNearest } from '../../base/nearest';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import { isUsable, type Target } from '../../providers/target';
import { readFields } from '../http/read-body';
import type { Call } from '../http/route';
import { allTargets } from './statsz';

const MAX_SECRETS = 1000;

/** Nothing means all, so a misspelled field must not pass for none. */
async function readKey(call: Call): Promise<string | undefined> {
  const { key, ...others } = await readFields(call);
  if (typeof key === 'string' || (key === undefined && Object.keys(others).length === 0)) return key;
  throw invalidRequest('Send {"key": "agent:provider:model"} for one, or {} for all.');
}

/** A key is a breaker's, or `provider/model` for that model in every agent. */
function targetsNamed({ app }: Call, key: string | undefined): Target[] {
  const targets = allTargets(app);
  const named = targets.filter((target) => key === undefined || target.key === key || target.id === key);
  if (key === undefined || named.length > 0) return named;
  const keys = targets.map((target) => target.key);
  throw new ClientError(404, 'unknown_key', `No target has the key "${key}".${suggestNearest(key, keys)}`);
}

export async function resetBreakers(call: Call): Promise<void> {
  const { health } = call.app.engine;
  const key = await readKey(call);
  if (key === undefined) {
    health.resetAll();
    call.app.plans.chatgpt.reset();
    return;
  }
  for (const target of targetsNamed(call, key).filter(isUsable)) health.reset(target);
}

export async function holdOpen(call: Call): Promise<void> {
  const targets = targetsNamed(call, await readKey(call));
  for (const target of targets.filter(isUsable)) call.app.engine.health.holdOpen(target);
}

export async function resetStatistics(call: Call): Promise<void> {
  const { statistics } = call.app.engine;
  const key = await readKey(call);
  if (key === undefined) statistics.reset();
  else statistics.reset(statistics.targets.has(key) ? [key] : targetsNamed(call, key).map(({ id }) => id));
}

export async function resetRepairs(call: Call): Promise<void> {
  const { lessons } = call.app.engine;
  const key = await readKey(call);
  if (key === undefined) lessons.forget();
  else if (lessons.all().some(({ target }) => target === key)) lessons.forget([key]);
  else lessons.forget(targetsNamed(call, key).map(({ id }) => id));
}

export async function receiveSecrets(call: Call): Promise<void> {
  const { secrets } = await readFields(call);
  const values = isObject(secrets) ? Object.values(secrets) : [0];
  if (values.length > MAX_SECRETS || values.some((value) => value !== null && typeof value !== 'string')) {
    throw invalidRequest('Send {"secrets": {"NAME": "value"}}, with null to forget one.');
  }
  call.app.config.setSecrets(secrets as Record<string, string | null>);
}
