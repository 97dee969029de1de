// Made-up plan sign-ins, which no service accepts, and the answers that a plan gives at its limit.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const YEAR_MS = 365 * 86_400_000;

export const CLAUDE_TOKEN = 'sk-ant-oat01-made-up-for-tests';
export const CHATGPT_ACCOUNT = 'made-up-account';
export const CHATGPT_TOKEN = unsignedToken({
  email: 'tester@example.com',
  exp: Math.floor((Date.now() + YEAR_MS) / 1000),
  'https://api.openai.com/auth': { chatgpt_plan_type: 'plus', chatgpt_account_id: CHATGPT_ACCOUNT },
});

function unsignedToken(claims) {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  return `${part({ alg: 'none' })}.${part(claims)}.made-up`;
}

function writeJson(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(content), { mode: 0o600 });
}

export function signInClaude(home) {
  const claudeAiOauth = {
    accessToken: CLAUDE_TOKEN,
    refreshToken: 'made-up',
    expiresAt: Date.now() + YEAR_MS,
    scopes: ['user:inference', 'user:profile'],
    subscriptionType: 'max',
  };
  writeJson(join(home, '.claude/.credentials.json'), { claudeAiOauth });
}

export function signInCodex(home) {
  const tokens = {
    id_token: CHATGPT_TOKEN,
    access_token: CHATGPT_TOKEN,
    refresh_token: 'made-up',
    account_id: CHATGPT_ACCOUNT,
  };
  writeJson(join(home, '.codex/auth.json'), { auth_mode: 'chatgpt', tokens, last_refresh: new Date() });
}

export function claudeLimitHeaders(resetsAt: number) {
  const reset = String(Math.ceil(resetsAt / 1000));
  return {
    'retry-after': '3600',
    'anthropic-ratelimit-unified-status': 'rejected',
    'anthropic-ratelimit-unified-reset': reset,
    'anthropic-ratelimit-unified-5h-status': 'rejected',
    'anthropic-ratelimit-unified-5h-reset': reset,
    'anthropic-ratelimit-unified-representative-claim': 'five_hour',
  };
}

export function chatGptLimit(seconds: number) {
  const error = {
    type: 'usage_limit_reached',
    message: 'The usage limit has been reached',
    plan_type: 'plus',
  };
  return { error: { ...error, resets_in_seconds: seconds } };
}

/** The files under a folder that hold any of these texts. */
export function filesHolding(dir: string, texts: string[]) {
  const files = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  if (files.length === 0) throw new Error(`There is nothing to search in ${dir}`);
  return files
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => texts.some((text) => readFileSync(path).includes(text)));
}
