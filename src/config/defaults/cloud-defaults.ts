// Completes a provider that signs in to a cloud: its place there, and the address that follows from it.
import type { ProviderConfig } from '../schema/provider';
import { type CloudSignIn, PLACE_NAME, PROJECT_ID } from '../schema/sign-in';
import type { LookUp } from '../values/references';

type Completed = Pick<ProviderConfig, 'sign_in' | 'base_url'>;
type Complete = (signIn: CloudSignIn, url: string | undefined, lookUp: LookUp) => Completed;

const REGION_IN_HOST = /^[^/]*\/\/[^/]*\bbedrock-[a-z-]+\.([a-z]+(?:-[a-z]+)+-\d+)\./;
const PLACE_IN_PATH = /^(.*\/projects\/([^/]+)\/locations\/([^/?]+))/;
const BARE_ORIGIN = /^(\w+:\/\/[^/?]+)\/*$/;

function variable(lookUp: LookUp, form: RegExp, ...names: string[]): string | undefined {
  return names.map((name) => lookUp('env', name)?.trim() ?? '').find((value) => form.test(value));
}

const completeAws: Complete = (signIn, url, lookUp) => {
  const region =
    signIn.region ??
    url?.match(REGION_IN_HOST)?.[1] ??
    variable(lookUp, PLACE_NAME, 'AWS_REGION', 'AWS_DEFAULT_REGION');
  const origin = url ?? (region && `https://bedrock-runtime.${region}.amazonaws.com`);
  const path = origin?.includes('bedrock-runtime') ? '/openai/v1' : '/v1';
  return { sign_in: { ...signIn, region }, base_url: origin?.replace(BARE_ORIGIN, `$1${path}`) };
};

function vertexOrigin(location: string): string {
  if (location === 'global') return 'https://aiplatform.googleapis.com';
  if (location === 'us' || location === 'eu') return `https://aiplatform.${location}.rep.googleapis.com`;
  return `https://${location}-aiplatform.googleapis.com`;
}

const completeGoogle: Complete = (signIn, url, lookUp) => {
  const [, placeUrl, projectInUrl, locationInUrl] = url?.match(PLACE_IN_PATH) ?? [];
  const project = signIn.project ?? projectInUrl ?? variable(lookUp, PROJECT_ID, 'GOOGLE_CLOUD_PROJECT');
  const location =
    signIn.location ?? locationInUrl ?? variable(lookUp, PLACE_NAME, 'GOOGLE_CLOUD_LOCATION') ?? 'global';
  const root = (url ?? vertexOrigin(location)).replace(BARE_ORIGIN, '$1/v1').replace(/\/+$/, '');
  return {
    sign_in: { ...signIn, project, location },
    base_url: placeUrl ?? (project && `${root}/projects/${project}/locations/${location}`),
  };
};

const completeAzure: Complete = (signIn, url) => ({
  sign_in: signIn,
  base_url: url?.replace(BARE_ORIGIN, '$1/openai/v1'),
});

const COMPLETERS: Record<CloudSignIn['type'], Complete> = {
  aws: completeAws,
  google: completeGoogle,
  azure: completeAzure,
};

/** Only the cloud's own preset gets an address. Any other provider keeps the one that was written. */
export function withCloudDefaults(
  provider: ProviderConfig,
  cloud: string | undefined,
  lookUp: LookUp,
): ProviderConfig {
  const { sign_in: signIn, base_url: url } = provider;
  if (!signIn) return provider;
  const { sign_in, base_url } = COMPLETERS[signIn.type](signIn, url, lookUp);
  return { ...provider, sign_in, base_url: cloud === signIn.type ? (base_url ?? url) : url };
}
