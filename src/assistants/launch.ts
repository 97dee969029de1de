// One session of an assistant through Turnout, with none of the assistant's own files changed.
import type { Endpoint, SettingsFile } from './assistant';
import { Draft } from './draft';
import type { Format } from './formats/format';

export interface Session {
  endpoint: Endpoint;
  /** What the user wants passed on to the assistant. */
  args: string[];
  env: NodeJS.ProcessEnv;
  /** Writes a private file that lasts as long as the session, and returns its path. */
  writeFile(name: string, text: string): string;
}

export interface Launch {
  /** As it is typed in a terminal. */
  program: string;
  /** Other users of the machine can read these, so they never hold the key. */
  args: string[];
  /** Laid over the terminal's own. `undefined` removes a variable. */
  env: NodeJS.ProcessEnv;
}

/** The text of a settings file that holds nothing but what `connect` would write. */
export function settingsText(file: SettingsFile, format: Format, endpoint: Endpoint): string {
  const draft = new Draft(file.path, format, file.template ?? '');
  for (const { path, value } of file.settings(endpoint)) draft.set(path, value);
  return draft.text;
}
