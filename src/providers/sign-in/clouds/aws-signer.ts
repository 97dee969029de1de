import { createHash } from 'node:crypto';
import type { SignIn } from '../../../config/presets/sign-in';
import type { ProviderRequest } from '../../transport';
import type { Signed, Signer, SignInServices } from '../signer';
import { TokenCache } from '../token-cache';
import { type AwsCredentials, awsLoginCommand, findAwsCredentials } from './aws-credentials';
import { LibraryCalls } from './library-calls';

type AwsSignIn = Extract<SignIn, { type: 'aws' }>;

/** A company's proxy may change the others on the way. */
const SIGNED_HEADERS = /^(content-type$|anthropic-|x-amz)/;

function hashOf({ body = [] }: ProviderRequest): string {
  const hash = createHash('sha256');
  for (const piece of [body].flat()) hash.update(piece);
  return hash.digest('hex');
}

/** A host of the company's own is signed for as Anthropic's SDK signs for it. */
function serviceAt(origin: string): string {
  return origin.includes('bedrock-runtime') ? 'bedrock' : 'bedrock-mantle';
}

/** Signs each attempt with Signature Version 4. */
export class AwsSigner implements Signer<AwsSignIn> {
  /** AWS answers 403 to credentials that have expired. */
  readonly refusals = [401, 403];
  private readonly services: SignInServices;
  private readonly credentials: TokenCache<AwsCredentials>;

  constructor(services: SignInServices) {
    this.services = services;
    this.credentials = new TokenCache(services);
  }

  async sign(
    request: ProviderRequest,
    { profile, region = '' }: AwsSignIn,
    refusedToken?: string,
  ): Promise<Signed> {
    const { transport, clock, env } = this.services;
    const named = profile ?? env.AWS_PROFILE;
    const obtain = (signal: AbortSignal): Promise<AwsCredentials> =>
      findAwsCredentials(new LibraryCalls(transport, signal), named, region);
    const source = { id: named ?? '', name: 'The AWS sign-in', obtain };
    const { secret, accessKeyId, secretAccessKey, sessionToken } = await this.credentials.get(
      source,
      refusedToken,
    );

    const { AwsV4Signer } = await import('aws4fetch');
    const covered = Object.entries(request.headers).filter(([name]) => SIGNED_HEADERS.test(name));
    const signed = await new AwsV4Signer({
      accessKeyId,
      secretAccessKey,
      sessionToken,
      region,
      service: serviceAt(request.origin),
      datetime: new Date(clock.now()).toISOString().replace(/[:-]|\.\d+/g, ''),
      method: request.method,
      url: request.origin + request.path,
      headers: { ...Object.fromEntries(covered), 'x-amz-content-sha256': hashOf(request) },
      allHeaders: true,
    }).sign();
    return {
      request: { ...request, headers: { ...request.headers, ...Object.fromEntries(signed.headers) } },
      token: secret,
      advice: `AWS refused the sign-in; run "${awsLoginCommand(named)}", or check its access to the model`,
    };
  }

  close(): void {
    this.credentials.close();
  }
}
