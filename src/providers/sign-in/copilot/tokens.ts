// Finds the token that Copilot takes: a short-lived one in exchange for a GitHub token, or else that token itself.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { BoundedMap } from '../../../base/bounded-map';
import { MINUTE, SECOND } from '../../../base/clock';
import { tryParseExact } from '../../../base/json/exact';
import { asNumber, asObject, asString, type JsonObject } from '../../../base/json/value';
import { fetchWhole, RefusedCall } from '../../fetch-whole';
import type { SignInServices } from '../signer';
import { OWN_NAME_HEADERS } from './headers';

export interface CopilotToken {
  token: string;
  /** The API host of the user's plan. */
  api?: URL;
  refreshAt: number;
  expiresAt: number;
}

interface Account {
  current?: CopilotToken;
  exchanging?: Promise<CopilotToken>;
}

const MAX_ACCOUNTS = 100;
const UNSTATED_LIFETIME_MS = 25 * MINUTE;
const GH_TIMEOUT_MS = 10 * SECOND;
const NO_TOKEN = 'There is no GitHub token. Run "gh auth login", or set GITHUB_TOKEN.';
const NO_ACCESS =
  'GitHub gave no Copilot token. Check that the account has Copilot, and try "gh auth login".';

function refusal(message: string): RefusedCall {
  return new RefusedCall({ status: 401, headers: {}, text: JSON.stringify({ message }) });
}

function readToken(token: string, answer: JsonObject, issuer: URL, now: number): CopilotToken {
  const host = asString(asObject(answer.endpoints)?.api) ?? '';
  const api = URL.canParse(host) ? new URL(host) : undefined;
  const refreshIn = (asNumber(answer.refresh_in) ?? Infinity) * SECOND;
  const statedLifetime = (asNumber(answer.expires_at) ?? 0) * SECOND - now;
  // A new token that seems expired means that this machine's clock is wrong.
  const lifetime = statedLifetime > 0 ? statedLifetime : Math.min(refreshIn, UNSTATED_LIFETIME_MS);
  return {
    token,
    api: api?.protocol === 'https:' || api?.protocol === issuer.protocol ? api : undefined,
    refreshAt: now + Math.min(refreshIn, lifetime - Math.min(MINUTE, lifetime / 2)),
    expiresAt: now + lifetime,
  };
}

export class CopilotTokens {
  private readonly services: SignInServices;
  private readonly accounts = new BoundedMap<string, Account>(MAX_ACCOUNTS);
  private readonly closing = new AbortController();

  constructor(services: SignInServices) {
    this.services = services;
  }

  /** Concurrent callers share one exchange. `refused` is a token that Copilot has just turned down. */
  async get(tokenUrl: string, githubToken: string | undefined, refused?: string): Promise<CopilotToken> {
    const name = `${tokenUrl} ${githubToken}`;
    const account = this.accounts.get(name) ?? {};
    this.accounts.set(name, account);
    if (account.current?.token === refused) account.current = undefined;
    const { current } = account;
    if (current && this.services.clock.now() < current.refreshAt) return current;
    account.exchanging ??= this.exchange(new URL(tokenUrl), githubToken).finally(() => {
      account.exchanging = undefined;
    });
    try {
      account.current = await account.exchanging;
      return account.current;
    } catch (error) {
      if (current && this.services.clock.now() < current.expiresAt) return current;
      throw error;
    }
  }

  close(): void {
    this.closing.abort();
  }

  private async askGitHubCli(): Promise<string> {
    const options = {
      env: this.services.env,
      timeout: GH_TIMEOUT_MS,
      signal: this.closing.signal,
      windowsHide: true,
    };
    const result = await promisify(execFile)('gh', ['auth', 'token'], options).catch(() => undefined);
    const token = result?.stdout.trim();
    if (!token) throw refusal(NO_TOKEN);
    this.services.onSecret(token);
    return token;
  }

  private async exchange(url: URL, githubToken: string | undefined): Promise<CopilotToken> {
    const { transport, clock, onSecret } = this.services;
    const ownToken = githubToken ?? (await this.askGitHubCli());
    const authorization = `token ${ownToken}`;
    const headers = { ...OWN_NAME_HEADERS, accept: 'application/json', authorization };
    const request = { method: 'GET', origin: url.origin, path: url.pathname + url.search, headers };
    const response = await fetchWhole(transport, request, this.closing.signal);
    const answer = asObject(tryParseExact(response.text)) ?? {};
    const token = asString(answer.token);
    // The exchange is for GitHub's own editor plug-ins. Copilot takes the tokens of `gh` and fine-grained ones as they are.
    if (response.status === 403 || response.status === 404) return readToken(ownToken, {}, url, clock.now());
    if (response.status >= 300) throw new RefusedCall(response);
    if (!token) throw refusal(NO_ACCESS);
    onSecret(token);
    return readToken(token, answer, url, clock.now());
  }
}
