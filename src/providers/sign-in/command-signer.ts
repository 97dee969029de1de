import type { SignIn } from '../../config/presets/sign-in';
import type { ProviderRequest } from '../transport';
import { runProgram } from './run-program';
import { SignInFault } from './sign-in-fault';
import type { Signed, Signer, SignInServices } from './signer';
import { type Token, TokenCache } from './token-cache';

type CommandSignIn = Extract<SignIn, { type: 'command' }>;

const NAME = 'The "api_key_command"';
const ADVICE = 'The key from "api_key_command" was refused; check what that command prints';

/** Gives a request the key that the user's program prints. */
export class CommandSigner implements Signer<CommandSignIn> {
  readonly refusals = [401, 403];
  private readonly env: NodeJS.ProcessEnv;
  private readonly keys: TokenCache<Token>;

  constructor(services: SignInServices) {
    this.env = services.env;
    this.keys = new TokenCache(services);
  }

  async sign(request: ProviderRequest, signIn: CommandSignIn, refusedToken?: string): Promise<Signed> {
    const { command, keyHeaders, next } = signIn;
    const obtain = (signal: AbortSignal): Promise<Token> => this.readKey(command, signal);
    const { secret } = await this.keys.get({ id: JSON.stringify(command), name: NAME, obtain }, refusedToken);
    const headers = { ...keyHeaders(secret), ...request.headers };
    return { request: { ...request, headers, signIn: next }, token: secret, advice: ADVICE };
  }

  close(): void {
    this.keys.close();
  }

  private async readKey(command: string[], signal: AbortSignal): Promise<Token> {
    const result = await runProgram(command, this.env, signal);
    if (result.fault !== undefined) throw new SignInFault(`${NAME} ${result.fault}. Try it in a terminal`);
    if (result.output === '') throw new SignInFault(`${NAME} printed nothing. Make it print the key`);
    if (/[^\x21-\x7e]/.test(result.output))
      throw new SignInFault(`${NAME} printed more than a key. Make it print the key alone, on one line`);
    return { secret: result.output };
  }
}
