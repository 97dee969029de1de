import type { SignIn } from '../../../config/presets/sign-in';
import type { ProviderRequest } from '../../transport';
import type { Signed, Signer, SignInServices } from '../signer';
import { conversationHeaders, OWN_NAME_HEADERS } from './headers';
import { CopilotTokens } from './tokens';

type CopilotSignIn = Extract<SignIn, { type: 'copilot' }>;

/** Takes a request that carries a GitHub token, or none, and gives it a Copilot token and the host that it names. */
export class CopilotSigner implements Signer<CopilotSignIn> {
  readonly refusals = [401];
  private readonly tokens: CopilotTokens;

  constructor(services: SignInServices) {
    this.tokens = new CopilotTokens(services);
  }

  async sign(request: ProviderRequest, { tokenUrl }: CopilotSignIn, refusedToken?: string): Promise<Signed> {
    const githubToken = request.headers.authorization?.replace(/^\w+ /, '');
    const { token, api } = await this.tokens.get(tokenUrl, githubToken, refusedToken);
    const headers = {
      ...OWN_NAME_HEADERS,
      ...(request.conversation && conversationHeaders(request.conversation)),
      ...request.headers,
      authorization: `Bearer ${token}`,
    };
    const origin = api?.origin ?? request.origin;
    const path = (api?.pathname.replace(/\/+$/, '') ?? '') + request.path;
    return { request: { ...request, origin, path, headers }, token };
  }

  close(): void {
    this.tokens.close();
  }
}
