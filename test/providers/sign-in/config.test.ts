import { describe, expect, it } from 'vitest';
import { validateConfig } from '../../../src/config/load.ts';
import { effectiveConfig } from '../../../src/config/mask.ts';
import { lookUpIn } from '../../../src/config/values/references.ts';
import { resolveProvider } from '../../../src/providers/provider.ts';

const load = (providers: object, env = {}) => validateConfig({ providers }, lookUpIn(env));

describe('the config of a sign-in', () => {
  it.each([
    [{ bedrock: { sign_in: { type: 'aws' } } }, 'Add "region"'],
    [{ bedrock: { sign_in: { type: 'aws', region: 'example.com/' } } }, 'like "us-east-1"'],
    [{ bedrock: { sign_in: { type: 'azure' } } }, 'Use "aws"'],
    [{ bedrock: { sign_in: { type: 'amazon' } } }, 'one of "aws", "google", "azure"'],
    [{ vertex: {} }, 'add "sign_in"'],
    [{ vertex: { sign_in: { type: 'google' } } }, 'Add "project"'],
    [{ vertex: { sign_in: { type: 'google', project: 'My Project' } } }, "project's id"],
    [{ azure: { sign_in: { type: 'azure' } } }, 'Add "base_url"'],
    [{ openai: { sign_in: { type: 'azure' } } }, 'OpenAI takes no sign-in'],
    [{ openai: { api_key: 'k', api_key_command: ['op'] } }, 'Keep one of the two'],
    [{ openai: { api_key_command: 'op read x' } }, 'a list'],
    [{ openai: { api_key_command: [] } }, 'empty'],
    [{ openai: { api_key_command: [''] } }, 'Name the program first'],
  ])('%j is one error that names the fix', (providers, fix) => {
    expect(load(providers).problems).toMatchObject([
      { severity: 'error', message: expect.stringContaining(fix) },
    ]);
  });

  it('takes its place from the usual variables', () => {
    const providers = { bedrock: { sign_in: { type: 'aws' } }, vertex: { sign_in: { type: 'google' } } };
    const { config, problems } = load(providers, { AWS_REGION: 'us-west-2', GOOGLE_CLOUD_PROJECT: 'acme' });
    expect(problems).toEqual([]);
    expect(Object.values(config.providers).map(({ base_url }) => base_url)).toEqual([
      'https://bedrock-runtime.us-west-2.amazonaws.com/openai/v1',
      'https://aiplatform.googleapis.com/v1/projects/acme/locations/global',
    ]);
  });

  it("warns of another cloud's setting", () => {
    const { problems } = load({
      vertex: { sign_in: { type: 'google', project: 'acme', region: 'us-east5' } },
    });
    expect(problems).toMatchObject([{ severity: 'warning', message: expect.stringContaining('Ignored') }]);
  });

  it("puts a command before the preset's variable, and shows none of its arguments", () => {
    const { config } = load(
      { openai: { api_key_command: ['vault', '--token=private'] } },
      { OPENAI_API_KEY: 'k' },
    );
    expect(config.providers.openai.api_key).toBeUndefined();
    expect(effectiveConfig(config).providers.openai.api_key_command).toEqual(['vault', '********']);
  });

  it('gives a provider a fresh start when it changes', () => {
    const fingerprintWith = (profile: string) => {
      const { config } = load({ bedrock: { sign_in: { type: 'aws', region: 'us-east-1', profile } } });
      return resolveProvider('bedrock', config.providers.bedrock).fingerprint;
    };
    expect(fingerprintWith('one')).not.toBe(fingerprintWith('other'));
  });
});
