import { SECOND } from '../../../base/clock';
import { tryParseExact } from '../../../base/json/exact';
import { asObject, asString } from '../../../base/json/value';
import type { SignIn } from '../../../config/presets/sign-in';
import type { ProviderRequest } from '../../transport';
import { runProgram } from '../run-program';
import { SignInFault } from '../sign-in-fault';
import type { Signed, Signer, SignInServices } from '../signer';
import { type Token, TokenCache } from '../token-cache';

type AzureSignIn = Extract<SignIn, { type: 'azure' }>;

/** On Windows it is a batch file, which only the command interpreter can start. */
const AZ = process.platform === 'win32' ? ['cmd.exe', '/d', '/c', 'az'] : ['az'];
const ADVICE = 'Azure refused the sign-in; run "az login", or check its role on the resource';

/** As Anthropic's and OpenAI's SDKs ask for them. */
function resourceOf({ path }: ProviderRequest): string {
  return path.includes('/anthropic/') ? 'https://ai.azure.com' : 'https://cognitiveservices.azure.com';
}

/** Gives a request an Entra token from Microsoft's own command, which is also what its library runs. */
export class AzureSigner implements Signer<AzureSignIn> {
  readonly refusals = [401];
  private readonly env: NodeJS.ProcessEnv;
  private readonly tokens: TokenCache<Token>;

  constructor(services: SignInServices) {
    this.env = services.env;
    this.tokens = new TokenCache(services);
  }

  async sign(request: ProviderRequest, _signIn: AzureSignIn, refusedToken?: string): Promise<Signed> {
    const resource = resourceOf(request);
    const obtain = (signal: AbortSignal): Promise<Token> => this.askAz(resource, signal);
    const { secret } = await this.tokens.get({ id: resource, name: 'The Azure CLI', obtain }, refusedToken);
    const headers = { ...request.headers, authorization: `Bearer ${secret}` };
    return { request: { ...request, headers }, token: secret, advice: ADVICE };
  }

  close(): void {
    this.tokens.close();
  }

  private async askAz(resource: string, signal: AbortSignal): Promise<Token> {
    const command = [...AZ, 'account', 'get-access-token', '--output', 'json', '--resource', resource];
    const result = await runProgram(command, this.env, signal);
    if (result.fault !== undefined)
      throw new SignInFault(`There is no Azure login, since the Azure CLI ${result.fault}. Run "az login"`);
    const answer = asObject(tryParseExact(result.output));
    const secret = asString(answer?.accessToken);
    if (!secret) throw new SignInFault('The Azure CLI gave no token. Run "az login"');
    return { secret, expiresAt: Number(answer?.expires_on ?? 0) * SECOND };
  }
}
