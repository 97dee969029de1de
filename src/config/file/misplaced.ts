// Why Turnout may not be reading the config that the user wrote.
import { readdirSync, readlinkSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { type ConfigProblem, configError, configWarning } from '../checks/problem';

/** Notepad and TextEdit add an ending of their own. */
const LIKE_A_CONFIG = /^(config|turnout|settings)(\.(json[c5]?|ya?ml|toml|txt|rtf))*$/i;

export function brokenLink(path: string): ConfigProblem[] {
  try {
    return [
      configError(
        [],
        `This is a link to ${readlinkSync(path)}, which is not there. Mend or remove the link.`,
      ),
    ];
  } catch {
    return [];
  }
}

/** For when the file is missing or names nothing. */
export function misnamedConfigs(path: string): ConfigProblem[] {
  try {
    return readdirSync(dirname(path))
      .filter((name) => name !== basename(path) && LIKE_A_CONFIG.test(name))
      .map((name) =>
        configWarning([], `${name} in this folder is not read. Save it as JSON, named ${basename(path)}.`),
      );
  } catch {
    return [];
  }
}
