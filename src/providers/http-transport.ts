import { Agent } from 'undici';
import { HttpExchange } from './http-exchange';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from './transport';

export class HttpTransport implements Transport {
  private readonly agent = new Agent({
    // undici's own limits would end a slow answer that the config allows.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect: { timeout: 0, autoSelectFamily: true },
  });

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    const exchange = new HttpExchange(listener);
    this.agent.dispatch(request, exchange);
    return exchange;
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
