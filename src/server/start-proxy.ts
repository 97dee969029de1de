import { randomUUID } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { resolve } from 'node:path';
import { type Clock, SECOND, systemClock } from '../base/clock';
import type { Json } from '../base/json/value';
import type { Log } from '../base/log';
import { ensureHome, type Home, loadSecrets } from '../config/home';
import { type ConfigReading, LiveConfig } from '../config/live-config';
import { DEFAULT_PORT } from '../config/schema/config';
import { isLoopback } from '../config/values/loopback';
import { findOllamaModels, keepLooking, ollamaAddress } from '../providers/discovery/find-ollama';
import { ADMIN_ROUTES } from './admin/routes';
import type { App } from './app';
import { assembleApp } from './assemble-app';
import { checkExposure } from './check-exposure';
import { handleRequest } from './http/handle-request';
import { Listener } from './http/listener';
import { RouteTable } from './http/route-table';
import { MODEL_ROUTES } from './models/routes';
import type { Claim, RunsIn } from './owner/claims';
import { portFor } from './owner/default-port';
import { Departure } from './owner/departure';
import { keepHome } from './owner/keep-home';
import { readyProviders } from './owner/ready-providers';
import { OWNER_ROUTES } from './owner/routes';
import { takeHome } from './owner/take-home';
import { readLeaseLifetimes } from './workspaces/lease-lifetimes';
import { WORKSPACE_ROUTES } from './workspaces/routes';

export interface ProxyOptions {
  home: Home;
  env: NodeJS.ProcessEnv;
  log: Log;
  /** Default: the home's config.jsonc, which need not exist. */
  configPath?: string;
  /** A config as a program wrote it, in place of any file. */
  config?: Json;
  port?: number;
  host?: string;
  demo?: boolean;
  /** With no config and no OLLAMA_HOST, it looks for Ollama at its usual port. */
  findsOllama?: boolean;
  clock?: Clock;
  /** The values of `${secret:NAME}` to start with. */
  editorSecrets?: Record<string, string>;
  /** The config of the proxy that this one succeeds. */
  lastGood?: Required<ConfigReading>;
  runsIn?: RunsIn;
  /** Makes it take a running owner's place. `providers` are those that this proxy could serve. */
  askOwnerToLeave?(owner: Claim, providers: string[]): Promise<void>;
}

export interface RunningProxy {
  url: string;
  app: App;
  /** Saves and frees the port at once, so that another process can take over, then lets answers finish. */
  close(drainMs?: number): Promise<void>;
}

const DRAIN_MS = 30 * SECOND;
const LINGER_MS = SECOND;
const ROUTES = new RouteTable([...MODEL_ROUTES, ...ADMIN_ROUTES, ...OWNER_ROUTES, ...WORKSPACE_ROUTES]);

/** Rejects with a `UserError`: `invalid_config`, `home_unusable`, `home_in_use` or `port_in_use`. */
export async function startProxy(options: ProxyOptions): Promise<RunningProxy> {
  const { home, env, log, configPath, demo = false, clock = systemClock, runsIn, askOwnerToLeave } = options;
  const path = resolve(configPath ?? home.configPath);
  const editorSecrets = new Map(Object.entries(options.editorSecrets ?? {}));
  const required = configPath !== undefined;
  const config = new LiveConfig(
    { written: options.config, path, required, demo, env, secrets: editorSecrets },
    log,
    options.lastGood,
  );
  const ollama = ollamaAddress(env, options.findsOllama === true);
  const includeOllama = ollama && (() => config.includeOllama(() => findOllamaModels(ollama, env, log)));
  const awaitsOllama = await includeOllama?.();
  const { server } = config.current;
  const { port = portFor(home, server.port), host = server.host } = options;
  const isExposed = host !== undefined && !isLoopback(host);
  if (isExposed) checkExposure(host, config, env);
  const leaseLifetimes = readLeaseLifetimes(env);
  const secrets = loadSecrets(home, env);
  try {
    ensureHome(home);
  } catch {
    // With both secrets in the environment, models can be served without one. The store reports it.
  }

  // The port is taken before the store is opened, and what arrives in between waits.
  const early: Parameters<RequestListener>[] = [];
  let onRequest: RequestListener = (...exchange) => early.push(exchange);
  const listener = new Listener((request, response) => onRequest(request, response));
  const instance = randomUUID();
  const canShare = config.current.store?.url !== undefined;
  // A program that uses the library expects an error.
  const mayMove =
    runsIn !== undefined && !isExposed && options.port === undefined && server.port === DEFAULT_PORT;
  const abandon = async (error: unknown): Promise<never> => {
    await listener.close(0);
    throw error;
  };
  const assertOwner = await takeHome({
    home,
    listener,
    port,
    host,
    instance,
    canShare,
    runsIn,
    mayMove,
    askOwnerToLeave: askOwnerToLeave && ((owner) => askOwnerToLeave(owner, readyProviders(config.current))),
  }).catch(abandon);
  const { url } = listener;
  if (mayMove && !url.endsWith(`:${port}`))
    log('warn', `Another Turnout has port ${port}, so this one uses ${url}`);
  const foundations = {
    url,
    instance,
    isExposed,
    runsIn,
    departure: new Departure((): boolean => app.inFlight.requests === 0),
    home,
    env,
    secrets,
    config,
    leaseLifetimes,
    clock,
    log,
    assertOwner,
  };
  const { app, unwire } = await assembleApp(foundations).catch(abandon);
  onRequest = (request, response) => void handleRequest(app, ROUTES, request, response);
  for (const exchange of early.splice(0)) onRequest(...exchange);

  // A shell that points the `ollama` command at Turnout must not make Turnout its own provider.
  const isOwnAddress = ollama?.port === new URL(url).port;
  const stopLooking = includeOllama && awaitsOllama && !isOwnAddress ? keepLooking(includeOllama) : undefined;
  const stopKeepingHome = keepHome(app);
  const stop = async (drainMs: number): Promise<void> => {
    stopLooking?.();
    stopKeepingHome();
    unwire();
    // A successor on this home must find the file current. A shared database may hang, and is saved to last.
    const { hasLeft } = app.departure;
    const isLastSave = hasLeft && !canShare;
    if (!canShare) await (isLastSave ? app.store.close() : app.store.sync());
    const drained = listener.close(drainMs, hasLeft ? LINGER_MS : 0);
    app.feed.close();
    await drained;
    await Promise.all([app.engine.close(), app.plans.transport.close()]);
    if (!isLastSave) await app.store.close();
  };
  let stopped: Promise<void> | undefined;
  const close = (drainMs = DRAIN_MS): Promise<void> => {
    stopped ??= stop(drainMs);
    return stopped;
  };
  return { url, app, close };
}
