import { UserError } from '../base/user-error';
import { locateHome } from '../config/home';
import { startProxy } from '../server/start-proxy';
import type { TurnoutConfig } from './config-types';
import { ValidationError } from './errors';
import { copyAsJson, warn } from './validate';

export interface ServeOptions {
  /** A config, or the path of a file to follow. Default: the home's config.jsonc. */
  config?: TurnoutConfig | string;
  /** 0 picks a free one. Default: the config's. */
  port?: number;
  /** The folder for the store and the secrets. Default: `TURNOUT_HOME`, else ~/.turnout. */
  home?: string;
}

export interface Server {
  /** The origin, without `/v1`. */
  url: string;
  /** The key for the model routes. */
  apiKey: string;
  /** Lets answers finish, and saves. It may be called again. */
  close(): Promise<void>;
}

const SETUP_CODES = ['home_unusable', 'home_in_use', 'port_in_use'] as const;

/** The proxy of `turnout serve`, inside this process. */
export async function serve({ config, port, home }: ServeOptions = {}): Promise<Server> {
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 65535)) {
    throw new ValidationError('invalid_argument', '"port" must be a whole number from 0 to 65535.');
  }
  const { env } = process;
  try {
    const proxy = await startProxy({
      home: locateHome(home === undefined ? env : { TURNOUT_HOME: home }),
      env,
      port,
      log: () => {},
      configPath: typeof config === 'string' ? config : undefined,
      config: typeof config === 'object' ? copyAsJson(config) : undefined,
    });
    for (const warning of proxy.app.config.status.warnings) warn(warning);
    return { url: proxy.url, apiKey: proxy.app.secrets.clientKey, close: () => proxy.close() };
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    const code = SETUP_CODES.find((known) => known === cause.code) ?? 'invalid_config';
    throw new ValidationError(code, cause.message, { cause });
  }
}
