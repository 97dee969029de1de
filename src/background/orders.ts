// What a background process is told on its standard input, and what it answers on its standard output.
import type { ProxyOptions, RunningProxy } from '../server/start-proxy';

/** The first argument that makes the command a background process. */
export const BACKGROUND_ARGUMENT = '--background-process';

export interface Orders
  extends Pick<
    ProxyOptions,
    'home' | 'env' | 'configPath' | 'port' | 'host' | 'demo' | 'editorSecrets' | 'lastGood'
  > {
  /** It takes the place of a proxy that is ending, such as a closing window's. */
  isSuccessor?: boolean;
}

export type Report = { url: string } | { code: string; message: string };

/** The same port, config and keys as this proxy has now. */
export function ordersForSuccessor({ url, app }: RunningProxy): Orders {
  const { home, env, config } = app;
  return { home, env, port: Number(new URL(url).port || 80), ...config.forSuccessor(), isSuccessor: true };
}
