import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import { CopilotTransport } from './copilot/transport';
import { DemoTransport } from './demo-transport';
import { HttpTransport } from './http-transport';
import type { Provider } from './provider';
import type { Transport } from './transport';

/** The ways to reach a provider. */
export class Transports {
  private readonly http: HttpTransport;
  private readonly copilot: CopilotTransport;
  private readonly demo: DemoTransport;

  constructor(clock: Clock, env: NodeJS.ProcessEnv, log: Log, onSecret: (secret: string) => void) {
    this.http = new HttpTransport(env, log);
    this.copilot = new CopilotTransport({ transport: this.http, clock, env, onSecret });
    this.demo = new DemoTransport(clock);
  }

  to({ preset }: Provider): Transport {
    if (preset.simulated) return this.demo;
    return preset.tokenUrl ? this.copilot : this.http;
  }

  close(): Promise<void> {
    this.copilot.close();
    return this.http.close();
  }
}
