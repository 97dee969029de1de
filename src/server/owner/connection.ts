import { randomBytes } from 'node:crypto';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { urlToHttpOptions } from 'node:url';
import { SECOND } from '../../base/clock';
import type { Identity } from './proof';

export interface Sending {
  method: string;
  path: string;
  headers?: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
}

const CHALLENGE_TIMEOUT_MS = 5 * SECOND;

/** One socket to a proxy, so that what it has proved holds for the request that follows. */
export class Connection {
  private readonly url: string;
  private readonly transport: typeof http | typeof https;
  private readonly agent: http.Agent;
  private provedSocket?: unknown;
  private isChallenged = false;

  constructor(url: string) {
    this.url = url;
    this.transport = url.startsWith('https:') ? https : http;
    this.agent = new this.transport.Agent({ keepAlive: true, maxSockets: 1 });
  }

  /** No identity comes from a program that is not Turnout. Rejects with `ABORT_ERR` when it does not answer. */
  async challenge(): Promise<{ challenge: string; identity?: Identity }> {
    this.isChallenged = true;
    const challenge = randomBytes(16).toString('hex');
    const signal = AbortSignal.timeout(CHALLENGE_TIMEOUT_MS);
    const response = await this.send({ method: 'GET', path: `/healthz?challenge=${challenge}`, signal });
    this.provedSocket = response.socket;
    const body = await text(response);
    try {
      return { challenge, identity: JSON.parse(body) ?? undefined };
    } catch {
      return { challenge };
    }
  }

  send({ method, path, headers, body, signal }: Sending): Promise<http.IncomingMessage> {
    return new Promise((resolve, reject) => {
      const request = this.open(this.url + path, { method, headers, signal, agent: this.agent });
      request.on('response', resolve);
      request.on('error', reject).on('socket', (socket) => {
        if (this.provedSocket && socket !== this.provedSocket)
          request.destroy(new Error('The connection closed'));
        // With a string, Node would encode the headers as UTF-8 too.
        else request.end(body && Buffer.from(body));
      });
    });
  }

  close(): void {
    this.agent.destroy();
  }

  /**
   * VS Code replaces `request` with one that applies its proxy settings, which suits a gateway. It also closes
   * the socket after each answer, which would void a proof.
   */
  private open(url: string, options: http.RequestOptions): http.ClientRequest {
    const isDirect = this.isChallenged && this.transport === http;
    return isDirect
      ? new http.ClientRequest({ ...urlToHttpOptions(new URL(url)), ...options })
      : this.transport.request(url, options);
  }
}
