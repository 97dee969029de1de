// Asks AWS's own library for credentials: from the environment, a profile, SSO, a role or the machine.
import type { Token } from '../token-cache';
import type { LibraryCalls } from './library-calls';

export interface AwsCredentials extends Token {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

interface LibraryRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

async function handle(calls: LibraryCalls, request: LibraryRequest): Promise<object> {
  const { method, protocol, hostname, port, path, query = {}, headers, body } = request;
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ''}${path}`);
  url.search = Object.entries(query)
    .map((pair) => pair.map(encodeURIComponent).join('='))
    .join('&');
  const answer = await calls.send(method, url, headers, body ? Buffer.from(body) : undefined);
  return { response: { statusCode: answer.status, headers: answer.headers, body: Buffer.from(answer.text) } };
}

export function awsLoginCommand(profile: string | undefined): string {
  return profile ? `aws sso login --profile ${profile}` : 'aws sso login';
}

export async function findAwsCredentials(
  calls: LibraryCalls,
  profile: string | undefined,
  region: string,
): Promise<AwsCredentials> {
  // Its warning is about later versions of the library than the bundled one.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const { defaultProvider } = await import('@aws-sdk/credential-provider-node');
  const requestHandler = { handle: (request: LibraryRequest) => handle(calls, request) };
  const provide = defaultProvider({
    profile,
    // A new login must count without a restart.
    ignoreCache: true,
    clientConfig: { requestHandler, maxAttempts: 1 },
    parentClientConfig: { region },
  });
  try {
    const { accessKeyId, secretAccessKey, sessionToken, expiration } = await provide();
    const secret = sessionToken ?? secretAccessKey;
    return { accessKeyId, secretAccessKey, sessionToken, secret, expiresAt: expiration?.getTime() };
  } catch {
    const fix = `Run "${awsLoginCommand(profile)}", or "aws configure" if you don't use SSO`;
    throw calls.explain(`The AWS login is missing or has expired. ${fix}`);
  }
}
