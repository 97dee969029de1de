import type { Json } from '../base/json/value';
import { messageOf } from '../base/thrown';
import { type ConfigProblem, formatProblem, isError } from '../config/checks/problem';
import { validateConfig } from '../config/load';
import type { Config } from '../config/schema/config';
import { lookUpIn } from '../config/values/references';
import { ValidationError } from './errors';

export function invalid(code: ValidationError['code'], problems: ConfigProblem[]): ValidationError {
  return new ValidationError(code, problems.map((problem) => formatProblem('', problem)).join('\n'));
}

/** A copy, so that what the caller later does to the original changes nothing. */
export function copyAsJson(config: unknown): Json {
  try {
    return JSON.parse(JSON.stringify(config ?? null, refuseFunctions));
  } catch (cause) {
    throw new ValidationError('invalid_config', `The config must be plain data. ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** JSON would drop one silently, and a rule that lost its condition would match everything. */
function refuseFunctions(key: string, value: unknown): unknown {
  if (typeof value !== 'function') return value;
  throw new Error(`"${key}" is a function. Give functions to addRule, or under "strategies".`);
}

export function warn(message: string): void {
  process.emitWarning(message, 'TurnoutWarning');
}

/** As a config file is read, `${env:NAME}` included. */
export function checkConfig(written: Json): { config: Config; warnings: string[] } {
  const { config, problems } = validateConfig(written, lookUpIn(process.env));
  if (!config) throw invalid('invalid_config', problems.filter(isError));
  return { config, warnings: problems.map((problem) => formatProblem('', problem)) };
}
