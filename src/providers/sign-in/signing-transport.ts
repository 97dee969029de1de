// The one place that knows the kinds of sign-in.
import type { Log } from '../../base/log';
import type { KeyHeaders, SignIn } from '../../config/presets/sign-in';
import type { ProviderOptions } from '../../config/schema/provider';
import { GuardedListener } from '../guarded-listener';
import type { Provider } from '../provider';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../transport';
import { AwsSigner } from './clouds/aws-signer';
import { AzureSigner } from './clouds/azure-signer';
import { GoogleSigner } from './clouds/google-signer';
import { CommandSigner } from './command-signer';
import { CopilotSigner } from './copilot/copilot-signer';
import { SignedExchange } from './signed-exchange';
import type { Signed, Signer, SignInServices } from './signer';

type Signers = { [Kind in SignIn as Kind['type']]: Signer<Kind> };

/** Nothing for a provider whose key, if it has one, simply goes in a header. */
export function signInOf(
  { preset, config }: Provider,
  { token_url: tokenUrl }: ProviderOptions,
  keyHeaders: KeyHeaders,
): SignIn | undefined {
  const own = preset.signIn?.type === 'copilot' && tokenUrl ? { ...preset.signIn, tokenUrl } : preset.signIn;
  const { api_key_command: command, sign_in: cloud } = config;
  return command ? { type: 'command', command, keyHeaders, next: own } : (cloud ?? own);
}

/** Signs the requests that need it, and passes all of them on. */
export class SigningTransport implements Transport {
  private readonly transport: Transport;
  private readonly log: Log;
  private readonly signers: Signers;

  constructor(services: SignInServices) {
    this.transport = services.transport;
    this.log = services.log;
    this.signers = {
      copilot: new CopilotSigner(services),
      command: new CommandSigner(services),
      aws: new AwsSigner(services),
      google: new GoogleSigner(services),
      azure: new AzureSigner(services),
    };
  }

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    const { signIn } = request;
    if (!signIn) return this.transport.send(request, listener);
    const signer: Signer<SignIn> = this.signers[signIn.type];
    const onward = signIn.type === 'command' ? this : this.transport;
    const sign = (refused?: string): Promise<Signed> => signer.sign(request, signIn, refused);
    const guarded = new GuardedListener(listener, this.log);
    guarded.exchange = new SignedExchange(onward, sign, signer.refusals, guarded);
    return guarded.exchange;
  }

  close(): void {
    for (const signer of Object.values(this.signers)) signer.close();
  }
}
