import { createHash } from 'node:crypto';
import { AnthropicBedrockMantle } from '@anthropic-ai/bedrock-sdk';
import { getAuthHeaders } from '@anthropic-ai/bedrock-sdk/core/aws-auth';
import { describe, expect, it, vi } from 'vitest';
import { atOnce, CLAUDE_CODE, claudeSays, QUESTION, serveCloud, writeInHome } from '../../support/clouds.ts';
import { HELLO, type Received, replies, says, startProvider, temporaryHome } from '../../support/harness.ts';

const MODEL = 'anthropic.claude-opus-5-5';
const REGION = 'eu-west-1';
const KEYS = {
  awsAccessKey: 'AKIDMADEUP',
  awsSecretAccessKey: 'made-up-secret',
  awsSessionToken: 'made-up-session',
};
const ENV = {
  AWS_ACCESS_KEY_ID: KEYS.awsAccessKey,
  AWS_SECRET_ACCESS_KEY: KEYS.awsSecretAccessKey,
  AWS_SESSION_TOKEN: KEYS.awsSessionToken,
};
const SSO_PROFILE = `[profile work]
sso_session = acme
sso_account_id = 111122223333
sso_role_name = Developer
[sso-session acme]
sso_region = us-east-1
sso_start_url = https://acme.example.com/start
`;

async function startBedrock(env: object = ENV, profile?: string, home = temporaryHome()) {
  const cloud = await startProvider(claudeSays('Hi'));
  const settings = { base_url: cloud.baseUrl, sign_in: { type: 'aws', region: REGION, profile } };
  return { cloud, proxy: await serveCloud(home, `bedrock/${MODEL}`, settings, env) };
}

/** What AWS's own signer makes of the request that arrived, at the same second. */
async function signatureBySdk({ headers, method, url, raw }: Received) {
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(';');
  const covered = names.filter((name) => !name.startsWith('x-amz')).map((name) => [name, headers[name]]);
  const now = String(headers['x-amz-date']).replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:');
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(now) });
  const place = { url: `http://${headers.host}${url}`, regionName: REGION, serviceName: 'bedrock-mantle' };
  const signing = getAuthHeaders(
    { method, headers: Object.fromEntries(covered), body: raw },
    { ...place, ...KEYS },
  );
  return (await signing.finally(() => vi.useRealTimers())).authorization;
}

async function startWithSso() {
  const home = temporaryHome();
  const portal = await startProvider();
  const logins: unknown[] = [];
  portal.onGet = (received) => {
    const count = logins.push(received.headers['x-amz-sso_bearer_token']);
    const keys = {
      accessKeyId: `ASIA${count}`,
      secretAccessKey: 'role-secret',
      sessionToken: `role-session-${count}`,
    };
    return replies(200, { roleCredentials: { ...keys, expiration: Date.now() + 3_600_000 } })(received);
  };
  const cache = `.aws/sso/cache/${createHash('sha1').update('acme').digest('hex')}.json`;
  const logIn = (expiresAt: string) => writeInHome(home, cache, { accessToken: 'sso-login', expiresAt });
  writeInHome(home, '.aws/config', SSO_PROFILE);
  return {
    portal,
    logins,
    logIn,
    start: () => startBedrock({ AWS_ENDPOINT_URL: portal.origin }, 'work', home),
  };
}

describe('Bedrock with an AWS sign-in', () => {
  it("is sent what Anthropic's SDK sends it, with the signature of AWS's signer", async () => {
    const { cloud, proxy } = await startBedrock({ ...ENV, AWS_BEARER_TOKEN_BEDROCK: 'not-asked-for' });
    const question = { ...QUESTION, messages: [{ role: 'user' as const, content: 'Grüße '.repeat(30_000) }] };
    const sdk = new AnthropicBedrockMantle({
      ...KEYS,
      awsRegion: REGION,
      baseURL: `${cloud.origin}/anthropic`,
    });
    await sdk.messages.create({ model: MODEL, ...question });
    const version = cloud.requests[0].headers['anthropic-version'];
    expect((await proxy.message(question, { 'anthropic-version': version })).status).toBe(200);

    const [theirs, ours] = cloud.requests.map(({ url, body, headers }) => ({
      url,
      body,
      scope: /Credential=\w+\/\d+(\S+)/.exec(headers.authorization)[1],
      headers: ['anthropic-version', 'x-amz-security-token', 'x-api-key'].map((name) => headers[name]),
    }));
    expect(ours).toEqual(theirs);
    cloud.script = [says('Hi')];
    expect((await proxy.chat({ model: 'bedrock/qwen.qwen3', stream: true })).status).toBe(200);
    expect(cloud.requests[2].url).toBe('/v1/chat/completions');
    for (const sent of cloud.requests.slice(1))
      expect(sent.headers.authorization).toBe(await signatureBySdk(sent));
  });

  it("fits Claude Code's flags, and loads at once a tool that a system message adds", async () => {
    const { cloud, proxy } = await startBedrock();
    const tool = { name: 'grep', input_schema: { type: 'object' } };
    const addition = { type: 'tool_addition', tool: { type: 'tool_reference', name: 'grep' } };
    const messages = [...HELLO, { role: 'system', content: [{ type: 'text', text: 'New tool' }, addition] }];
    const tools = [{ ...tool, defer_loading: true }];
    await proxy.message({ ...CLAUDE_CODE.body, messages, tools }, CLAUDE_CODE.headers);
    const [sent] = cloud.requests;
    expect(sent.headers['anthropic-beta']).toBe(
      'claude-code-20250219,context-management-2025-06-27,tool-search-tool-2025-10-19',
    );
    expect(sent.body).toMatchObject(CLAUDE_CODE.body);
    expect(sent.body.tools).toEqual([tool]);
    expect(sent.raw).toContain('New tool');
    expect(sent.raw).not.toContain('tool_addition');
    expect(sent.headers.authorization).toBe(await signatureBySdk(sent));
  });

  it('asks SSO once under load, and once more when the credentials are refused', async () => {
    const { logins, logIn, start } = await startWithSso();
    logIn('2099-01-01T00:00:00Z');
    const { cloud, proxy } = await start();
    await atOnce(proxy.message);
    expect(logins).toEqual(['sso-login']);

    const expired = replies(403, { message: 'The security token included in the request is expired' });
    cloud.script = [
      (sent) =>
        (sent.headers['x-amz-security-token'] === 'role-session-1' ? expired : claudeSays('Hi'))(sent),
    ];
    expect((await atOnce(proxy.message)).map(({ status }) => status)).toEqual(Array(12).fill(200));
    expect(logins).toHaveLength(2);
    expect(proxy.output.stderr).not.toMatch(/role-se|sso-login|Warning/);
  });

  it('names the command that renews an expired login, fails over, and takes the new login', async () => {
    const { logIn, start } = await startWithSso();
    logIn('2020-01-01T00:00:00Z');
    const { cloud, proxy } = await start();
    expect((await proxy.message({ model: 'build' })).headers.get('x-turnout-target')).toBe('spare/m');
    const refused = await proxy.message();
    expect(refused.status).toBe(424);
    expect(refused.body.error.message).toContain('Run "aws sso login --profile work"');
    expect(cloud.requests).toEqual([]);

    logIn('2099-01-01T00:00:00Z');
    expect((await proxy.message()).status).toBe(200);
  });

  it('does not blame the login while the SSO service is down', async () => {
    const { portal, logIn, start } = await startWithSso();
    logIn('2099-01-01T00:00:00Z');
    portal.onGet = replies(503, {});
    const { status, body } = await (await start()).proxy.message();
    expect(status).toBe(503);
    expect(body.error.message).toContain('sign-in service failed. It answered HTTP 503');
  });

  it("assumes a profile's role, and hides a token that the cloud echoes", async () => {
    const home = temporaryHome();
    const keys = '<AccessKeyId>ASIAROLE</AccessKeyId><SecretAccessKey>role-secret</SecretAccessKey>';
    const session = '<SessionToken>role-session</SessionToken><Expiration>2099-01-01T00:00:00Z</Expiration>';
    const result = `<AssumeRoleResult><Credentials>${keys}${session}</Credentials></AssumeRoleResult>`;
    const sts = await startProvider(replies(200, `<AssumeRoleResponse>${result}</AssumeRoleResponse>`));
    writeInHome(
      home,
      '.aws/credentials',
      '[base]\naws_access_key_id = AKID\naws_secret_access_key = made-up\n',
    );
    writeInHome(
      home,
      '.aws/config',
      '[profile work]\nsource_profile = base\nrole_arn = arn:aws:iam::1:role/r\n',
    );
    const { cloud, proxy } = await startBedrock(
      { AWS_ENDPOINT_URL: sts.origin, AWS_PROFILE: 'work' },
      undefined,
      home,
    );
    cloud.script = [replies(403, { message: 'No access for role-session' })];
    const { text } = await proxy.message();
    expect(cloud.requests[0].headers.authorization).toContain('Credential=ASIAROLE/');
    expect(text).toMatch(/AWS refused the sign-in.*--profile work.*HTTP 403/);
    expect(text).not.toContain('role-session');
  });

  it('says what to run when the machine has no credentials at all', async () => {
    const { proxy } = await startBedrock({});
    expect((await proxy.message()).body.error.message).toContain('Run "aws sso login", or "aws configure"');
  });
});
