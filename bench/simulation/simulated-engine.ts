// The real engine, with providers that answer in memory on its own clock.
import type { Cancel, Clock } from '../../src/base/clock';
import type { JsonObject } from '../../src/base/json/value';
import type { Config } from '../../src/config/schema/config';
import { Engine } from '../../src/dispatch/engine';
import { sseFrame } from '../../src/protocols/framing';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../../src/providers/transport';
import type { Random } from './random';

export interface Reply {
  /** Until the error or the first token. `Infinity` never answers. */
  waitMs: number;
  status?: number;
  retryAfterSeconds?: number;
  text?: string;
  /** From the first token to the end. `Infinity` stalls. */
  writingMs?: number;
  /** It sends no headers before its first token. */
  holdsHeaders?: boolean;
  keepAliveMs?: number;
  /** The proxy closed the connection before the first token. */
  onAbandoned?(): void;
  breaks?: boolean;
  usage?: { prompt_tokens: number; completion_tokens: number; prompt_tokens_details?: JsonObject };
}

/** `provider` is the first label of the host that the request is for. */
export type Respond = (provider: string, body: Buffer) => Reply;

function chunk(delta: JsonObject, finish_reason: string | null, usage?: JsonObject): Buffer {
  const choices = [{ index: 0, delta, finish_reason }];
  return Buffer.from(sseFrame({ id: 'chatcmpl-simulated', object: 'chat.completion.chunk', choices, usage }));
}

function play(clock: Clock, reply: Reply, listener: ResponseListener): Exchange {
  const { waitMs, status = 200, retryAfterSeconds, text = 'Done.', writingMs = 0, breaks, usage } = reply;
  const { holdsHeaders, keepAliveMs = Infinity, onAbandoned } = reply;
  const timers: Cancel[] = [];
  let isOver = false;
  const at = (ms: number, action: () => void): void => {
    if (ms !== Infinity && !isOver) timers.push(clock.after(ms, action));
  };
  const keepAlive = (): void => {
    listener.onData(Buffer.from(': ping\n\n'));
    at(keepAliveMs, keepAlive);
  };
  let isWaiting = true;
  at(waitMs, () => {
    isWaiting = false;
  });
  if (status !== 200) {
    at(waitMs, () => {
      listener.onHead(status, retryAfterSeconds ? { 'retry-after': `${retryAfterSeconds}` } : {});
      listener.onData(Buffer.from('{"error":{"message":"Simulated."}}'));
      listener.onEnd();
    });
  } else {
    at(holdsHeaders ? waitMs : 0, () => listener.onHead(200, {}));
    at(keepAliveMs, keepAlive);
    at(waitMs, () => listener.onData(chunk({ role: 'assistant', content: text }, null)));
    at(waitMs + writingMs, () => {
      abort();
      if (breaks) return listener.onError(Object.assign(new Error('Simulated.'), { code: 'ECONNRESET' }));
      listener.onData(Buffer.concat([chunk({}, 'stop', usage), Buffer.from('data: [DONE]\n\n')]));
      listener.onEnd();
    });
  }
  const abort = (): void => {
    if (isWaiting && !isOver) onAbandoned?.();
    isOver = true;
    for (const cancel of timers) cancel();
  };
  // Two frames never need holding back.
  return { pause: () => {}, resume: () => {}, abort };
}

export class SimulatedEngine extends Engine {
  private readonly simulated: Transport;

  constructor(config: Config, clock: Clock, random: Random, respond: Respond) {
    super(config, { clock, random, log: () => {} });
    this.simulated = {
      send({ origin, body = Buffer.alloc(0) }: ProviderRequest, listener: ResponseListener): Exchange {
        const [provider = ''] = new URL(origin).hostname.split('.');
        return play(clock, respond(provider, Buffer.concat([body].flat())), listener);
      },
    };
  }

  override transportFor(): Transport {
    return this.simulated;
  }
}
