import { type Cancel, SECOND } from '../../base/clock';
import type { Log } from '../../base/log';
import { urlFromEnvironment } from '../../config/defaults/preset-defaults';
import { OLLAMA } from '../../config/presets/local';
import { lookUpIn } from '../../config/values/references';
import { ollamaEndpoint } from '../../protocols/ollama/connection';
import { HttpTransport } from '../http-transport';
import { callsBeside } from './list-call';
import { listOllama } from './list-ollama';

/** A running Ollama answers in milliseconds, and start-up is waiting. */
const LIMIT_MS = 1.5 * SECOND;
const LOOK_AGAIN_MS = 3 * SECOND;

/** OLLAMA_HOST, or else the usual port if that may be tried. */
export function ollamaAddress(env: NodeJS.ProcessEnv, mayTryUsualPort: boolean): URL | undefined {
  const usualUrl = mayTryUsualPort && env.TURNOUT_FIND_OLLAMA !== '0' ? OLLAMA.baseUrl : undefined;
  const address = urlFromEnvironment(OLLAMA, lookUpIn(env)) ?? usualUrl;
  return address !== undefined && URL.canParse(address) ? new URL(address) : undefined;
}

/** Those that can call tools, which every coding assistant needs, or all if none can. None when no Ollama runs. */
export async function findOllamaModels(
  { origin, pathname }: URL,
  env: NodeJS.ProcessEnv,
  log: Log,
): Promise<string[]> {
  const request = {
    method: 'POST',
    origin,
    path: ollamaEndpoint(pathname.replace(/\/+$/, ''), 'chat'),
    headers: {},
  };
  const transport = new HttpTransport(env, log);
  const signal = AbortSignal.timeout(LIMIT_MS);
  try {
    const models = [...(await listOllama(callsBeside(request, transport, signal)))];
    const withTools = models.filter(([, facts]) => facts.capabilities.tool_calls !== false);
    return (withTools.length > 0 ? withTools : models).map(([id]) => id);
  } catch {
    return [];
  } finally {
    await transport.close();
  }
}

/** Calls `look` until it gives false, one call at a time, without keeping the process alive. */
export function keepLooking(look: () => Promise<boolean>): Cancel {
  let isCancelled = false;
  const timer = setTimeout(async () => {
    if ((await look()) && !isCancelled) timer.refresh();
  }, LOOK_AGAIN_MS).unref();
  return () => {
    isCancelled = true;
    clearTimeout(timer);
  };
}
