import type { AuthClient } from 'google-auth-library';
import type { SignIn } from '../../../config/presets/sign-in';
import type { ProviderRequest } from '../../transport';
import type { Signed, Signer, SignInServices } from '../signer';
import { type Token, TokenCache } from '../token-cache';
import { LibraryCalls } from './library-calls';

type GoogleSignIn = Extract<SignIn, { type: 'google' }>;

interface GoogleToken extends Token {
  /** With the project that pays for the quota, if the credentials name one. */
  headers: Record<string, string>;
}

const SCOPE = 'https://www.googleapis.com/auth/cloud-platform';
const LOGIN = 'gcloud auth application-default login';
const ADVICE = `Google refused the sign-in; run "${LOGIN}", or check its access to the project`;

function fetchThrough(calls: LibraryCalls): typeof fetch {
  return async (url, { method = 'GET', headers, body } = {}) => {
    const bytes = body ? Buffer.from(await new Response(body).arrayBuffer()) : undefined;
    const answer = await calls.send(
      method,
      new URL(String(url)),
      Object.fromEntries(new Headers(headers)),
      bytes,
    );
    const type = answer.headers['content-type'] ?? '';
    return new Response(answer.text, { status: answer.status, headers: { 'content-type': type } });
  };
}

/** The library has an option for this, but does not hand it to the clients inside a client. */
function useFetch(client: object, ownFetch: typeof fetch): void {
  const { transporter } = client as Partial<AuthClient>;
  if (transporter) transporter.defaults.fetchImplementation = ownFetch;
  for (const member of Object.values(client)) {
    if (member?.transporter) useFetch(member, ownFetch);
  }
}

/** Gives a request a token for Google's Application Default Credentials. */
export class GoogleSigner implements Signer<GoogleSignIn> {
  readonly refusals = [401];
  private readonly services: SignInServices;
  private readonly tokens: TokenCache<GoogleToken>;

  constructor(services: SignInServices) {
    this.services = services;
    this.tokens = new TokenCache(services);
  }

  async sign(request: ProviderRequest, { project }: GoogleSignIn, refusedToken?: string): Promise<Signed> {
    const obtain = (signal: AbortSignal): Promise<GoogleToken> => this.findToken(project, signal);
    const source = { id: 'default', name: 'The Google sign-in', obtain };
    const { secret, headers } = await this.tokens.get(source, refusedToken);
    return {
      request: { ...request, headers: { ...headers, ...request.headers } },
      token: secret,
      advice: ADVICE,
    };
  }

  close(): void {
    this.tokens.close();
  }

  /** A new client each time, so that a new login counts without a restart. */
  private async findToken(projectId: string | undefined, signal: AbortSignal): Promise<GoogleToken> {
    const { GoogleAuth } = await import('google-auth-library');
    const calls = new LibraryCalls(this.services.transport, signal);
    try {
      // Without a project, it would ask gcloud and the metadata server for one.
      const auth = new GoogleAuth({ scopes: SCOPE, projectId: projectId ?? 'none' });
      const client = await auth.getClient();
      useFetch(client, fetchThrough(calls));
      const headers = Object.fromEntries(await client.getRequestHeaders());
      const secret = headers.authorization?.replace(/^\w+ /, '') ?? '';
      return { secret, headers, expiresAt: client.credentials.expiry_date ?? undefined };
    } catch {
      const hasFile = this.services.env.GOOGLE_APPLICATION_CREDENTIALS;
      const fix = hasFile ? 'Check the file in GOOGLE_APPLICATION_CREDENTIALS, or unset that and run' : 'Run';
      throw calls.explain(`The Google login is missing or has expired. ${fix} "${LOGIN}"`);
    }
  }
}
