import { SECOND } from '../../base/clock';
import { tryParseExact } from '../../base/json/exact';
import { asObject, asString, objectsIn } from '../../base/json/value';
import type { Log } from '../../base/log';
import { urlFromEnvironment } from '../../config/defaults/preset-defaults';
import { OLLAMA } from '../../config/presets/local';
import { lookUpIn } from '../../config/values/references';
import { fetchWhole } from '../fetch-whole';
import { HttpTransport } from '../http-transport';

/** A running Ollama answers in milliseconds, and start-up is waiting. */
const LIMIT_MS = 1.5 * SECOND;

/** The models of the Ollama at OLLAMA_HOST, or else at its usual port if that may be tried. None when none runs. */
export async function findOllamaModels(
  env: NodeJS.ProcessEnv,
  mayTryUsualPort: boolean,
  log: Log,
): Promise<string[]> {
  const usualUrl = mayTryUsualPort && env.TURNOUT_FIND_OLLAMA !== '0' ? OLLAMA.baseUrl : undefined;
  const address = urlFromEnvironment(OLLAMA, lookUpIn(env)) ?? usualUrl;
  if (address === undefined || !URL.canParse(address)) return [];
  const { origin, pathname } = new URL(address);
  const request = {
    method: 'GET',
    origin,
    path: `${pathname.replace(/(\/v1|\/api)?\/*$/, '')}/api/tags`,
    headers: {},
  };
  const transport = new HttpTransport(env, log);
  try {
    const { text } = await fetchWhole(transport, request, AbortSignal.timeout(LIMIT_MS));
    return objectsIn(asObject(tryParseExact(text))?.models).flatMap(
      (model) => asString(model.name ?? model.model) || [],
    );
  } catch {
    return [];
  } finally {
    await transport.close();
  }
}
