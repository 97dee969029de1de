import type { Cancel } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Json } from '../base/json/value';
import type { Log } from '../base/log';
import { UserError } from '../base/user-error';
import { type ConfigProblem, configError, formatProblem, isError } from './checks/problem';
import { withDemo } from './defaults/demo';
import { detectConfig } from './defaults/detect';
import { withImpliedAgent } from './defaults/implied-agent';
import { brokenLink, misnamedConfigs } from './file/misplaced';
import { watchConfigFile } from './file/watch';
import { type LoadedConfig, loadConfigFile, validateConfig } from './load';
import { isEditorSecret } from './presets/editor';
import type { Config } from './schema/config';
import { isForChat } from './values/model-kind';
import { type LookUp, lookUpIn } from './values/references';

export interface ConfigSource {
  path: string;
  /** The user named this file, so its absence is an error. */
  required: boolean;
  /** A config as a program wrote it. With one, the file is neither read nor watched. */
  written?: Json;
  demo: boolean;
  env: NodeJS.ProcessEnv;
  /** The editor's secrets, by name. */
  secrets?: ReadonlyMap<string, string>;
  /** Those of an Ollama that was found running. */
  ollamaModels?: string[];
  /** Real providers have been in use, so a file from which the last one was removed means none at all. */
  wasInUse?: boolean;
}

export interface ConfigStatus {
  path: string;
  demo: boolean;
  /** The file names no provider, and those found on this machine stand in. */
  detected?: boolean;
  errors: string[];
  warnings: string[];
  problems: ConfigProblem[];
  /** The editor's secrets that the file refers to. */
  secretNames: string[];
}

export interface ConfigReading {
  config?: Config;
  status: ConfigStatus;
}

function isBlank(config: Config): boolean {
  return Object.keys({ ...config.providers, ...config.agents }).length === 0;
}

function loadFile(path: string, required: boolean, lookUp: LookUp): LoadedConfig {
  const loaded = loadConfigFile(path, lookUp);
  if (required) return loaded ?? { problems: [configError([], 'There is no such file. Check the path.')] };
  if (!loaded) return { problems: [...brokenLink(path), ...misnamedConfigs(path)] };
  if (loaded.config && isBlank(loaded.config)) loaded.problems.push(...misnamedConfigs(path));
  return loaded;
}

export function readConfig({
  path,
  required,
  demo,
  env,
  secrets,
  written,
  ollamaModels = [],
  wasInUse,
}: ConfigSource): ConfigReading {
  const secretNames = new Set<string>();
  const lookUp: LookUp = (source, name) => {
    if (source === 'secret') secretNames.add(name);
    return lookUpIn(env, secrets)(source, name);
  };
  const { config, problems, hasSections } =
    written === undefined ? loadFile(path, required, lookUp) : validateConfig(written, lookUp);
  const file = written === undefined ? path : '';
  const errors = problems.filter(isError).map((problem) => formatProblem(file, problem));
  const warnings = problems.filter((problem) => !isError(problem)).map((one) => formatProblem(file, one));
  const status = { path, demo: false, errors, warnings, problems, secretNames: [...secretNames] };
  if (errors.length > 0) return { status };
  if (!demo && config && (!isBlank(config) || (wasInUse && hasSections)))
    return { config: withImpliedAgent(config), status };
  const detected = demo ? undefined : detectConfig(config, lookUp, ollamaModels);
  if (detected) return { config: detected, status: { ...status, detected: true } };
  return { config: withDemo(config ?? {}), status: { ...status, demo: true } };
}

function standsIn({ demo, detected }: ConfigStatus): boolean {
  return demo || detected === true;
}

/** The last good config, kept up to date with its file. */
export class LiveConfig {
  readonly changed = new Emitter();
  current: Config;
  status: ConfigStatus;
  private readonly source: ConfigSource;
  private readonly log: Log;
  private readonly secrets: Map<string, string>;

  /** `lastGood` is what a predecessor was running on. It stays in use while the file is broken. */
  constructor(source: ConfigSource, log: Log, lastGood?: Required<ConfigReading>) {
    const { config, status } = lastGood ?? readConfig(source);
    for (const warning of status.warnings) log('warn', warning);
    if (!config) throw new UserError('invalid_config', status.errors.join('\n'));
    this.secrets = new Map(source.secrets);
    this.source = { ...source, secrets: this.secrets };
    this.log = log;
    this.current = config;
    this.status = status;
    if (lastGood) this.reload();
  }

  /** All that a successor needs to go on with the same config. */
  forSuccessor(): { lastGood: Required<ConfigReading>; editorSecrets: Record<string, string> } {
    const secrets = [...this.secrets].filter(([name]) => !isEditorSecret(name));
    return {
      lastGood: { config: this.current, status: this.status },
      editorSecrets: Object.fromEntries(secrets),
    };
  }

  /** Asks for a running Ollama's models only while there is no config. True when it is worth asking again. */
  async includeOllama(findModels: () => Promise<string[]>): Promise<boolean> {
    if (this.source.demo || !standsIn(this.status) || this.source.ollamaModels?.some(isForChat)) return false;
    this.source.ollamaModels = await findModels();
    if (!this.source.ollamaModels.some(isForChat)) return true;
    const { config = this.current, status } = this.readAgain();
    this.current = config;
    this.status = status;
    this.changed.emit();
    return false;
  }

  watch(): Cancel {
    if (this.source.written !== undefined) return () => {};
    return watchConfigFile(this.source.path, () => this.reload());
  }

  /** They are held in memory only. Null forgets one. */
  setSecrets(values: Record<string, string | null>): void {
    for (const [name, value] of Object.entries(values)) {
      if (value === null) this.secrets.delete(name);
      else this.secrets.set(name, value);
    }
    this.reload();
  }

  private reload(): void {
    const { config = this.current, status } = this.readAgain();
    if (JSON.stringify([config, status]) === JSON.stringify([this.current, this.status])) return;
    this.current = config;
    this.status = status;
    for (const warning of status.warnings) this.log('warn', warning);
    for (const error of status.errors) this.log('error', error);
    const isBroken = status.errors.length > 0;
    this.log('info', isBroken ? 'The last good config stays in use.' : `Reloaded ${status.path}`);
    this.changed.emit();
  }

  /** A file that vanishes or is emptied, as in the middle of a save, must not put the demo in real work's place. */
  private readAgain(): ConfigReading {
    const { config, status } = readConfig({ ...this.source, wasInUse: !standsIn(this.status) });
    if (config && (standsIn(this.status) || !standsIn(status))) return { config, status };
    const emptied = `${status.path}: The file is gone or names no provider. Restore it, or restart Turnout.`;
    return {
      status: {
        ...status,
        demo: this.status.demo,
        detected: this.status.detected,
        errors: config ? [emptied] : status.errors,
      },
    };
  }
}
