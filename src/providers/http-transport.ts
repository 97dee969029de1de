import type { Readable } from 'node:stream';
import type { SecureContext } from 'node:tls';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';
import { BoundedMap } from '../base/bounded-map';
import type { Log } from '../base/log';
import { GuardedListener } from './guarded-listener';
import { HttpExchange } from './http-exchange';
import { createTrust } from './network/certificates';
import { ConnectionError } from './network/connection-error';
import { proxyFor } from './network/outbound-proxy';
import { createPool, createTunnelPool, type Waiter, type WaitingOptions } from './network/pools';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from './transport';

const MAX_ORIGINS = 500;

function optionsOf({ method, origin, path, headers, body }: ProviderRequest, waiter: Waiter): WaitingOptions {
  // undici's own limits would end a slow answer that the config allows. Only those of a request hold on every route.
  const options: WaitingOptions = {
    method,
    origin,
    path,
    headers,
    body: null,
    waiter,
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  if (!Array.isArray(body) || body.length === 1) {
    options.body = Array.isArray(body) ? body[0] : body;
    return options;
  }
  // undici takes any iterable, though its types don't say so. Without a length it would send it chunked.
  const length = body.reduce((sum, piece) => sum + piece.length, 0);
  return {
    ...options,
    headers: { ...headers, 'content-length': `${length}` },
    body: body as unknown as Readable,
  };
}

export class HttpTransport implements Transport {
  private readonly env: NodeJS.ProcessEnv;
  private readonly log: Log;
  /** One for each way out: directly or through a proxy, with or without TLS. */
  private readonly agents = new Map<string, Dispatcher>();
  private readonly agentByOrigin = new BoundedMap<string, Dispatcher>(MAX_ORIGINS);
  private trust?: SecureContext;

  constructor(env: NodeJS.ProcessEnv, log: Log) {
    this.env = env;
    this.log = log;
  }

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    const guarded = new GuardedListener(listener, this.log);
    const exchange = new HttpExchange(guarded, request);
    guarded.exchange = exchange;
    try {
      (this.agentByOrigin.get(request.origin) ?? this.route(request.origin)).dispatch(
        optionsOf(request, exchange.waiter),
        exchange,
      );
    } catch (error) {
      exchange.fail(error as Error);
    }
    return exchange;
  }

  async close(): Promise<void> {
    await Promise.all([...this.agents.values()].map((agent) => agent.destroy()));
  }

  private route(origin: string): Dispatcher {
    const proxy = proxyFor(new URL(origin), this.env);
    const usesTls = [origin, proxy].some((url) => url?.startsWith('https:'));
    const way = `${usesTls} ${proxy}`;
    const agent = this.agents.get(way) ?? this.createAgent(proxy, usesTls);
    this.agents.set(way, agent);
    this.agentByOrigin.set(origin, agent);
    return agent;
  }

  private createAgent(proxy: string | undefined, usesTls: boolean): Dispatcher {
    if (usesTls) this.trust ??= createTrust(this.env, this.log);
    const connect = { timeout: 0, autoSelectFamily: true, secureContext: this.trust };
    if (proxy === undefined) return new Agent({ connect, factory: createPool });
    // Going round a proxy that was asked for could break a company's rules.
    if (!URL.canParse(proxy) || !/^(https?|socks5?):/i.test(proxy)) {
      throw new ConnectionError(
        'The company proxy is not a valid address. Set HTTPS_PROXY like http://host:8080',
      );
    }
    // Many proxies tunnel to port 443 only, so plain HTTP is handed to them as it is.
    return new ProxyAgent({
      factory: createPool,
      clientFactory: createTunnelPool,
      uri: proxy,
      token: this.env.TURNOUT_PROXY_AUTHORIZATION?.trim() || undefined,
      proxyTunnel: false,
      requestTls: connect,
      proxyTls: connect,
    });
  }
}
