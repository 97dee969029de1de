import type { Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { ProviderRequest, Transport } from '../transport';

export interface SignInServices {
  transport: Transport;
  clock: Clock;
  env: NodeJS.ProcessEnv;
  log: Log;
  /** Told of each token, so that it can be kept out of logs. */
  onSecret(secret: string): void;
}

export interface Signed {
  request: ProviderRequest;
  /** The secret that it now carries. */
  token: string;
  /** The cause and the fix, should the provider refuse even a fresh token. */
  advice?: string;
}

/** One kind of sign-in. It sees the final bytes of each attempt, and nothing changes them afterwards. */
export interface Signer<Kind> {
  /** The statuses with which a provider turns a token down. */
  readonly refusals: number[];
  /**
   * `refusedToken` is one that the provider has just turned down. A `RefusedCall` that it throws stands in for
   * the provider's answer.
   */
  sign(request: ProviderRequest, signIn: Kind, refusedToken?: string): Promise<Signed>;
  close(): void;
}
