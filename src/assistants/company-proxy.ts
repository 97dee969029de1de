// Assistants send even a request for this machine to a company's proxy, which can't deliver it.
import { asObject, type Json } from '../base/json/value';
import { valueAt } from './formats/format';

const LOOPBACK = '127.0.0.1';

function exemptions(variables: Record<string, unknown>): string[] {
  return String(variables.no_proxy || variables.NO_PROXY || '').match(/[^\s,]+/g) ?? [];
}

function isExempt(variables: Record<string, unknown>): boolean {
  return exemptions(variables).some((entry) => entry === '*' || entry.startsWith(LOOPBACK));
}

/** A warning if one of these variables is set, in the terminal or under "env" in the settings. */
export function divertedBy(names: string[], settings: Json, env: NodeJS.ProcessEnv): string[] {
  const variables = { ...env, ...asObject(valueAt(settings, ['env'])) };
  const name = names.find((one) => variables[one] || variables[one.toLowerCase()]);
  if (!name || isExempt(variables)) return [];
  return [`${name} sends the requests for Turnout to that proxy too. Add ${LOOPBACK} to NO_PROXY.`];
}

/** The variables that keep any proxy out of the way. */
export function bypassCompanyProxy(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  if (isExempt(env)) return {};
  const hosts = [...exemptions(env), LOOPBACK].join(',');
  return { NO_PROXY: hosts, no_proxy: hosts };
}
