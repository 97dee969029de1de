import type { JsonPath } from '../../base/json/value';
import type { Preset } from '../presets/preset';
import type { ProviderConfig } from '../schema/provider';
import type { CloudSignIn } from '../schema/sign-in';
import { type ConfigProblem, configError, configWarning } from './problem';

const KEY_SOURCES = ['api_key', 'api_key_command', 'sign_in'] as const;

const OWN_KEYS: Record<CloudSignIn['type'], string[]> = {
  aws: ['region', 'profile'],
  google: ['project', 'location'],
  azure: [],
};

function describeFault(
  signIn: CloudSignIn,
  url: string | undefined,
  preset: Preset | undefined,
): string | undefined {
  const { type, region, project } = signIn;
  // A cloud's token opens all of an account, so it never goes to another vendor's address.
  if (preset && preset.cloud !== type && (preset.cloud || url === undefined)) {
    const fix = preset.cloud ? `Use "${preset.cloud}".` : 'Use the preset "bedrock", "vertex" or "azure".';
    return `${preset.displayName} takes no sign-in of the type "${type}". ${fix}`;
  }
  if (type === 'aws' && !region) return 'Add "region", like "us-east-1".';
  if (type === 'google' && preset?.cloud && !project)
    return 'Add "project", the id of your Google Cloud project.';
  return undefined;
}

export function* checkSignIn(
  path: JsonPath,
  provider: ProviderConfig,
  preset: Preset | undefined,
): Generator<ConfigProblem> {
  const [first, second] = KEY_SOURCES.filter((source) => provider[source] !== undefined);
  if (second) yield configError([...path, second], `This provider also has "${first}". Keep one of the two.`);
  if (provider.api_key_command?.[0]?.trim() === '')
    yield configError([...path, 'api_key_command'], 'Name the program first, like ["op", "read", "…"].');

  const { sign_in: signIn } = provider;
  if (!signIn) return;
  const fault = describeFault(signIn, provider.base_url, preset);
  if (fault) yield configError([...path, 'sign_in'], fault);
  for (const key of Object.keys(signIn)) {
    if (key !== 'type' && !OWN_KEYS[signIn.type].includes(key))
      yield configWarning([...path, 'sign_in', key], `Ignored, since "${signIn.type}" has no such setting.`);
  }
}
