// The one place that knows the kinds of sign-in.
import type { SignIn } from '../../config/presets/sign-in';
import type { ProviderOptions } from '../../config/schema/provider';
import type { Provider } from '../provider';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../transport';
import { CopilotSigner } from './copilot/copilot-signer';
import { SignedExchange } from './signed-exchange';
import type { Signer, SignInServices } from './signer';

type Signers = { [Kind in SignIn as Kind['type']]: Signer<Kind> };

/** Nothing for a provider whose key, if it has one, simply goes in a header. */
export function signInOf({ preset }: Provider, options: ProviderOptions): SignIn | undefined {
  const { signIn } = preset;
  return signIn && options.token_url ? { ...signIn, tokenUrl: options.token_url } : signIn;
}

/** Signs the requests that need it, and passes all of them on. */
export class SigningTransport implements Transport {
  private readonly transport: Transport;
  private readonly signers: Signers;

  constructor(services: SignInServices) {
    this.transport = services.transport;
    this.signers = { copilot: new CopilotSigner(services) };
  }

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    const { signIn } = request;
    if (!signIn) return this.transport.send(request, listener);
    const signer: Signer<SignIn> = this.signers[signIn.type];
    return new SignedExchange(this.transport, (refused) => signer.sign(request, signIn, refused), listener);
  }

  close(): void {
    for (const signer of Object.values(this.signers)) signer.close();
  }
}
