// The built command with made-up cloud credentials. The clouds' libraries read the environment of their process,
// so they never run in the tests' own, where they would find the developer's logins.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Home } from '../../src/config/home.ts';
import { startServe } from './cli.ts';
import { HELLO, type Reply, replies, says, startProvider, writeConfig } from './harness.ts';

const OFFLINE = {
  AWS_EC2_METADATA_DISABLED: 'true',
  METADATA_SERVER_DETECTION: 'none',
  NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL('loopback-only.cjs', import.meta.url)))}`,
};

export const QUESTION = { max_tokens: 100, messages: HELLO };

export const claudeSays = (text: string): Reply =>
  replies(200, {
    id: 'msg_1',
    type: 'message',
    role: 'assistant',
    model: 'claude',
    content: [{ type: 'text', text }],
    stop_reason: 'end_turn',
    usage: { input_tokens: 1, output_tokens: 1 },
  });

export function writeInHome(home: Home, path: string, content: string | object, mode = 0o600) {
  const file = join(home.dir, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content), { mode });
  return file;
}

/** The agent `build` has the cloud's model first, and then a spare one. */
export async function serveCloud(home: Home, target: string, settings: object, env = {}) {
  const spare = await startProvider(says('From the spare'));
  writeConfig(home, {
    providers: { [target.split('/')[0]]: settings, spare: { base_url: spare.baseUrl } },
    agents: { build: { models: [target, 'spare/m'] } },
    governance: { max_retries: 0, canary: false },
  });
  const proxy = await startServe(home, undefined, { ...OFFLINE, ...env });
  const message = (body = {}, headers = {}) =>
    proxy.call('POST', '/v1/messages', { model: target, ...QUESTION, ...body }, headers);
  return { ...proxy, message };
}

export function atOnce<Result>(call: () => Promise<Result>) {
  return Promise.all(Array.from({ length: 12 }, call));
}

/** What Claude Code sends to a gateway. */
export const CLAUDE_CODE = {
  headers: {
    'anthropic-beta':
      'claude-code-20250219,context-management-2025-06-27,advanced-tool-use-2025-11-20,mid-conversation-tool-changes-2026-07-01',
  },
  body: { context_management: { edits: [{ type: 'clear_tool_uses_20250919' }] } },
};
