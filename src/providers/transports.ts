import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import { DemoTransport } from './demo-transport';
import { HttpTransport } from './http-transport';
import { speaking } from './messages-dialect';
import type { Provider } from './provider';
import { SigningTransport } from './sign-in/signing-transport';
import type { Transport } from './transport';

/** The ways to reach a provider. */
export class Transports {
  private readonly http: HttpTransport;
  private readonly signing: SigningTransport;
  private readonly demo: DemoTransport;
  private readonly log: Log;

  constructor(clock: Clock, env: NodeJS.ProcessEnv, log: Log, onSecret: (secret: string) => void) {
    this.http = new HttpTransport(env, log);
    this.signing = new SigningTransport({ transport: this.http, clock, env, log, onSecret });
    this.log = log;
    this.demo = new DemoTransport(clock);
  }

  to({ preset }: Provider): Transport {
    if (preset.simulated) return this.demo;
    return preset.messagesDialect ? speaking(preset.messagesDialect, this.signing, this.log) : this.signing;
  }

  close(): Promise<void> {
    this.signing.close();
    return this.http.close();
  }
}
