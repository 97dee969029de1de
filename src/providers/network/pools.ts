// undici can abort a request only once it has a connection. A stalled handshake or tunnel would hold its socket
// for ever, so these pools give up a connection as soon as the request that waits for it does.
import { Socket } from 'node:net';
import { type buildConnector, Client, type Dispatcher, Pool } from 'undici';

/** It rides in a request's options, since undici wraps the handler. */
export interface Waiter {
  isAbandoned: boolean;
  /** Set by the connection that the request waits for. */
  giveUp?(): void;
}

export type WaitingOptions = Dispatcher.DispatchOptions & { waiter?: Waiter };
type TunnelOptions = Dispatcher.ConnectOptions & { signal?: AbortSignal; waiter?: Waiter };

function abandoned(): Error {
  return new Error('The request was abandoned.');
}

/** One connection, which takes one request at a time. */
class AbandonableClient extends Client {
  private readonly current: { waiter?: Waiter };

  constructor(origin: URL, options: Client.Options) {
    const current: AbandonableClient['current'] = {};
    const connect: buildConnector.connector = (address, done) => {
      const { waiter } = current;
      if (waiter?.isAbandoned) return done(abandoned(), null);
      const connecting = new AbortController();
      if (waiter) waiter.giveUp = () => connecting.abort();
      // A direct connector returns its socket. That of a tunnel takes the signal.
      const withSignal = { ...address, signal: connecting.signal };
      const socket: unknown = (options.connect as buildConnector.connector)(withSignal, (...result) => {
        if (waiter) waiter.giveUp = undefined;
        done(...result);
      });
      if (socket instanceof Socket)
        connecting.signal.addEventListener('abort', () => socket.destroy(abandoned()));
    };
    super(origin, { ...options, connect });
    this.current = current;
  }

  override dispatch(options: WaitingOptions, handler: Dispatcher.DispatchHandler): boolean {
    this.current.waiter = options.waiter;
    return super.dispatch(options, handler);
  }
}

export function createPool(origin: string | URL, options: Pool.Options): Pool {
  return new Pool(origin, { ...options, factory: (url, own) => new AbandonableClient(url, own) });
}

/** The pool that asks a company's proxy for tunnels. */
export function createTunnelPool(proxy: URL, options: Pool.Options): Pool {
  const pool = createPool(proxy, { ...options, headersTimeout: 0 });
  const connect = pool.connect.bind(pool);
  const connectUnlessAbandoned = async (asked: TunnelOptions): Promise<Dispatcher.ConnectData> => {
    const waiter: Waiter = { isAbandoned: false };
    asked.signal?.addEventListener('abort', () => waiter.giveUp?.());
    const withWaiter: TunnelOptions = { ...asked, waiter };
    const tunnel = await connect(withWaiter);
    // The provider's own handshake comes next, and may stall too.
    asked.signal?.addEventListener('abort', () => tunnel.socket.destroy(abandoned()));
    return tunnel;
  };
  return Object.assign(pool, { connect: connectUnlessAbandoned });
}
