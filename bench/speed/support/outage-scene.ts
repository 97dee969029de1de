// One row of the outage measurement: a first target that can be made to fail, and a user who times each answer.
import type { ServerResponse } from 'node:http';
import { CANARY_TEXT } from '../../../src/dispatch/canaries/canary-request';
import { sendFrames, textStream } from './chat-answers';
import { type Endpoint, encode, send } from './client';
import { type Provider, startProvider } from './provider';

export type Behaviour = (response: ServerResponse, isCanary: boolean) => void;

export interface Asking {
  /** `main` and `other` have a healthy fallback, and `alone` has none. */
  agent?: 'main' | 'other' | 'alone';
  stream?: boolean;
  cancelAfterMs?: number;
}

export interface Waited {
  seconds: number;
  /** Whose answer came whole. */
  by?: 'first' | 'fallback';
}

const USUAL_START_MS = 1900;

export function answersAfter(ms: number, name = 'first'): Behaviour {
  return (response) => void setTimeout(() => sendFrames(response, textStream([`From ${name}`])), ms);
}

export const WELL = answersAfter(USUAL_START_MS);

export class Scene {
  first: Behaviour = WELL;
  private readonly name: string;
  private readonly turnout: () => Endpoint;
  private provider?: Provider;
  private questions = 0;

  constructor(name: string, turnout: () => Endpoint) {
    this.name = name;
    this.turnout = turnout;
  }

  /** Gives its part of the config, which sets nothing but addresses and the order of targets. */
  async start(): Promise<{ providers: object; agents: object }> {
    const { name } = this;
    this.provider = await startProvider((response, tail) => this.first(response, tail.includes(CANARY_TEXT)));
    const chain = { models: [`${name}/m`, 'fallback/m'] };
    return {
      providers: { [name]: { base_url: `${this.provider.url}/v1` } },
      agents: {
        [`${name}-main`]: chain,
        [`${name}-other`]: chain,
        [`${name}-alone`]: { models: [`${name}/m`] },
      },
    };
  }

  async ask({ agent = 'main', stream = true, cancelAfterMs }: Asking = {}): Promise<Waited> {
    const messages = [{ role: 'user', content: `Question ${++this.questions}` }];
    const body = encode({ model: `${this.name}-${agent}`, stream, messages });
    const signal = cancelAfterMs === undefined ? undefined : AbortSignal.timeout(cancelAfterMs);
    const startedAt = performance.now();
    const reply = await send(this.turnout(), '/v1/chat/completions', body, { signal }).catch((error) => {
      if (!signal?.aborted) throw error;
    });
    const by = /From (first|fallback).*"stop"/s.exec(reply?.text ?? '')?.[1] as Waited['by'];
    return { seconds: (performance.now() - startedAt) / 1000, by };
  }

  close(): void {
    this.provider?.close();
  }
}
