import { AnthropicVertex } from '@anthropic-ai/vertex-sdk';
import { GoogleGenAI } from '@google/genai';
import { OAuth2Client } from 'google-auth-library';
import { describe, expect, it } from 'vitest';
import { atOnce, CLAUDE_CODE, claudeSays, QUESTION, serveCloud, writeInHome } from '../../support/clouds.ts';
import { fails, HELLO, type Received, replies, startProvider, temporaryHome } from '../../support/harness.ts';

const MODEL = 'claude-sonnet-4-5@20250929';
const PLACE = { project: 'acme', location: 'us-east5' };

async function startVertex(hasLogin = true) {
  const home = temporaryHome();
  const cloud = await startProvider(claudeSays('Hi'));
  const issuer = await startProvider((received) =>
    replies(200, { access_token: `google-token-${issuer.requests.length}`, expires_in: 3600 })(received),
  );
  const logIn = () =>
    writeInHome(home, '.config/gcloud/application_default_credentials.json', {
      type: 'external_account',
      audience: 'made-up',
      subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
      token_url: `${issuer.origin}/token`,
      credential_source: { file: writeInHome(home, 'identity', 'made-up-identity') },
      quota_project_id: 'payer',
    });
  if (hasLogin) logIn();
  const settings = { base_url: cloud.baseUrl, sign_in: { type: 'google', ...PLACE } };
  const env = { CLOUDSDK_CONFIG: `${home.dir}/.config/gcloud` };
  return { cloud, issuer, logIn, proxy: await serveCloud(home, `vertex/${MODEL}`, settings, env) };
}

/** It already has the token that Turnout will be given, and so looks for none. */
function signedInClient() {
  const credentials = { access_token: 'google-token-1' };
  return new OAuth2Client({ credentials, quotaProjectId: 'payer' });
}

function essentials({ url, body, headers }: Received) {
  const names = ['authorization', 'x-goog-user-project', 'anthropic-version', 'x-api-key', 'x-goog-api-key'];
  return { url, body, headers: names.map((name) => headers[name]) };
}

describe('Vertex with a Google sign-in', () => {
  it("is sent for Claude what Anthropic's SDK sends it: whole, streamed and to count", async () => {
    const { cloud, proxy } = await startVertex();
    const place = { projectId: PLACE.project, region: PLACE.location, baseURL: cloud.baseUrl };
    const sdk = new AnthropicVertex({ ...place, authClient: signedInClient() });
    await sdk.messages.create({ model: MODEL, ...QUESTION });
    await sdk.messages.create({ model: MODEL, ...QUESTION, stream: true });
    await sdk.messages.countTokens({ model: MODEL, messages: HELLO });
    const theirs = cloud.requests.splice(0).map(essentials);

    const version = { 'anthropic-version': theirs[0].body.anthropic_version };
    expect((await proxy.message({}, version)).body.content[0].text).toBe('Hi');
    expect((await proxy.message({ stream: true }, version)).text).toContain('message_stop');
    cloud.script = [replies(200, { input_tokens: 1234 })];
    const question = { model: `vertex/${MODEL}`, messages: HELLO };
    expect((await proxy.call('POST', '/v1/messages/count_tokens', question, version)).body.input_tokens).toBe(
      1234,
    );
    expect(cloud.requests.map(essentials)).toEqual(theirs);
  });

  it("is sent for Gemini what Google's SDK sends it", async () => {
    const { cloud, proxy } = await startVertex();
    const content = { role: 'model', parts: [{ text: 'Hi' }] };
    cloud.script = [replies(200, { candidates: [{ content, finishReason: 'STOP' }] })];
    const sdk = new GoogleGenAI({
      vertexai: true,
      ...PLACE,
      googleAuthOptions: { authClient: signedInClient() },
      httpOptions: { baseUrl: cloud.origin, apiVersion: 'v1' },
    });
    await sdk.models.generateContent({ model: 'gemini-2.5-pro', contents: 'Hello' });
    const path = '/v1beta/models/vertex/gemini-2.5-pro:generateContent';
    expect((await proxy.call('POST', path, cloud.requests[0].body)).status).toBe(200);
    const [theirs, ours] = cloud.requests.map(essentials);
    expect(ours).toEqual(theirs);
  });

  it("fits Claude Code's version, flags and fields, and serves a chat client too", async () => {
    const { cloud, proxy } = await startVertex();
    await proxy.message(CLAUDE_CODE.body, { ...CLAUDE_CODE.headers, 'anthropic-version': '2023-06-01' });
    expect(cloud.requests[0].headers['anthropic-beta']).toBe(
      'claude-code-20250219,tool-search-tool-2025-10-19',
    );
    expect(cloud.requests[0].body).toEqual({ ...QUESTION, anthropic_version: 'vertex-2023-10-16' });

    expect((await proxy.chat({ model: 'vertex/claude/../x?y' })).body.choices[0].message.content).toBe('Hi');
    expect(cloud.requests[1].url).toMatch(/\/anthropic\/models\/claude%2F..%2Fx%3Fy:rawPredict$/);
  });

  it('fails over when translation nests a request too deeply to be fitted', async () => {
    const { proxy } = await startVertex();
    const deep = `${'{"a":'.repeat(254)}1${'}'.repeat(254)}`;
    const call = { id: 'c', type: 'function', function: { name: 'f', arguments: deep } };
    const turn = [
      { role: 'assistant', tool_calls: [call] },
      { role: 'tool', tool_call_id: 'c', content: 'Done' },
    ];
    const tools = [{ type: 'function', function: { name: 'f', parameters: { type: 'object' } } }];
    const { headers } = await proxy.chat({ messages: [...HELLO, ...turn], tools });
    expect(headers.get('x-turnout-target')).toBe('spare/m');
  });

  it('gets one token under load, and one more when that is refused', async () => {
    const { cloud, issuer, proxy } = await startVertex();
    await atOnce(proxy.message);
    expect(issuer.requests).toHaveLength(1);
    cloud.script = [
      (sent) => (sent.headers.authorization.endsWith('-1') ? fails(401) : claudeSays('Hi'))(sent),
    ];
    expect((await atOnce(proxy.message)).map(({ status }) => status)).toEqual(Array(12).fill(200));
    expect(issuer.requests).toHaveLength(2);
  });

  it('names the command for a missing or expired login, fails over, and takes the new login', async () => {
    const { issuer, logIn, proxy } = await startVertex(false);
    const FIX = 'Run "gcloud auth application-default login"';
    expect((await proxy.message({ model: 'build' })).headers.get('x-turnout-target')).toBe('spare/m');
    expect((await proxy.message()).body.error.message).toContain(FIX);

    logIn();
    issuer.script.unshift(replies(400, { error: 'invalid_grant', error_description: 'made-up-identity' }));
    const { message } = (await proxy.message()).body.error;
    expect(message).toContain(FIX);
    expect(message).not.toContain('made-up-identity');
    expect((await proxy.message()).status).toBe(200);
  });

  it('does not blame the login while the token service is down', async () => {
    const { issuer, proxy } = await startVertex();
    issuer.script = [replies(503, {})];
    expect((await proxy.message()).body.error.message).toContain('sign-in service failed');
  });
});
