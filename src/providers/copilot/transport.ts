import type { IncomingHttpHeaders } from 'node:http';
import { RefusedCall } from '../fetch-whole';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../transport';
import { OWN_NAME_HEADERS } from './headers';
import { type CopilotToken, CopilotTokens, type TokenServices } from './tokens';

function withToken(request: ProviderRequest, { token, api }: CopilotToken): ProviderRequest {
  return {
    ...request,
    origin: api?.origin ?? request.origin,
    path: (api?.pathname.replace(/\/+$/, '') ?? '') + request.path,
    headers: { ...OWN_NAME_HEADERS, ...request.headers, authorization: `Bearer ${token}` },
  };
}

/** One request: its token first, and a fresh one if Copilot refuses that. */
class CopilotExchange implements Exchange, ResponseListener {
  private readonly transport: Transport;
  private readonly tokens: CopilotTokens;
  private readonly request: ProviderRequest;
  private listener?: ResponseListener;
  private exchange?: Exchange;
  private firstToken?: CopilotToken;

  constructor(
    transport: Transport,
    tokens: CopilotTokens,
    request: ProviderRequest,
    listener: ResponseListener,
  ) {
    this.transport = transport;
    this.tokens = tokens;
    this.request = request;
    this.listener = listener;
    void this.start();
  }

  pause(): void {
    this.exchange?.pause();
  }

  resume(): void {
    this.exchange?.resume();
  }

  abort(): void {
    this.listener = undefined;
    this.exchange?.abort();
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    if (status !== 401 || !this.firstToken) {
      this.listener?.onHead(status, headers);
      return;
    }
    this.exchange?.abort();
    void this.start(this.firstToken);
  }

  onData(chunk: Buffer): void {
    this.listener?.onData(chunk);
  }

  onEnd(): void {
    this.listener?.onEnd();
  }

  onError(error: Error): void {
    this.listener?.onError(error);
  }

  private async start(refused?: CopilotToken): Promise<void> {
    const { tokenUrl = '', headers } = this.request;
    try {
      const token = await this.tokens.get(tokenUrl, headers.authorization?.replace(/^\w+ /, ''), refused);
      this.firstToken = refused ? undefined : token;
      this.listener?.onToken?.(token.token);
      if (this.listener) this.exchange = this.transport.send(withToken(this.request, token), this);
    } catch (error) {
      if (error instanceof RefusedCall) this.answerWith(error);
      else this.onError(error as Error);
    }
  }

  /** GitHub's refusal stands in for Copilot's answer, and is classified like one. */
  private answerWith({ response }: RefusedCall): void {
    this.listener?.onHead(response.status, response.headers);
    this.onData(Buffer.from(response.text));
    this.onEnd();
  }
}

/** Takes requests that carry a GitHub token, or none, and sends them with a Copilot token to the host that it names. */
export class CopilotTransport implements Transport {
  private readonly transport: Transport;
  private readonly tokens: CopilotTokens;

  constructor(services: TokenServices) {
    this.transport = services.transport;
    this.tokens = new CopilotTokens(services);
  }

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    return new CopilotExchange(this.transport, this.tokens, request, listener);
  }

  close(): void {
    this.tokens.close();
  }
}
