// The setting `turnout.gatewayUrl`, and that gateway's two secrets.
import * as vscode from 'vscode';
import { UserError } from '../../base/user-error';
import type { Secrets } from '../../config/home';
import { isLoopback } from '../../config/values/loopback';

const GATEWAY_SETTING = 'turnout.gatewayUrl';

/** Kept by URL, so that a changed setting never sends one gateway's secrets to another. */
const STORAGE_PREFIX = 'gateway:';

/** Nothing when this window uses the proxy on its own machine. The setting's scope keeps folders out. */
export function gatewayUrl(): string | undefined {
  const written = vscode.workspace.getConfiguration().get<string>(GATEWAY_SETTING)?.trim();
  return written ? written.replace(/(\/v1)?\/*$/, '') : undefined;
}

function parseGatewayUrl(url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol === 'https:' || parsed?.protocol === 'http:') return parsed;
  throw new UserError(
    'gateway_url',
    `The setting ${GATEWAY_SETTING} must be a URL like https://llm.example.com.`,
  );
}

export async function readGatewaySecrets(storage: vscode.SecretStorage, url: string): Promise<Secrets> {
  parseGatewayUrl(url);
  const stored = await storage.get(STORAGE_PREFIX + url);
  if (stored) return JSON.parse(stored);
  throw new UserError(
    'gateway_secrets',
    `To follow the gateway at ${url}, enter its admin token and API key.`,
  );
}

export async function askGatewaySecrets(storage: vscode.SecretStorage): Promise<void> {
  const url = gatewayUrl();
  if (!url) throw new UserError('gateway_url', `Set ${GATEWAY_SETTING} to the gateway's URL first.`);
  const { protocol, hostname } = parseGatewayUrl(url);
  const warning = protocol === 'http:' && !isLoopback(hostname) ? ' This URL is not encrypted.' : '';
  const ask = (step: number, what: string): Thenable<string | undefined> =>
    vscode.window.showInputBox({
      title: `Gateway ${url} (${step}/2)`,
      prompt: `Its ${what}. It is kept in the editor's secret storage.${warning}`,
      password: true,
      ignoreFocusOut: true,
      validateInput: (text) => (text.trim() ? undefined : `Paste its ${what}.`),
    });

  const adminToken = (await ask(1, 'admin token (TURNOUT_ADMIN_TOKEN)'))?.trim();
  const clientKey = adminToken && (await ask(2, 'API key (TURNOUT_API_KEY)'))?.trim();
  if (!adminToken || !clientKey) return;
  await storage.store(STORAGE_PREFIX + url, JSON.stringify({ adminToken, clientKey } satisfies Secrets));
}

/** Calls back when the setting changes, or the secrets do, in any window. */
export function onGatewayChange(storage: vscode.SecretStorage, listener: () => void): vscode.Disposable {
  let current = gatewayUrl();
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration(() => {
      if (gatewayUrl() === current) return;
      current = gatewayUrl();
      listener();
    }),
    storage.onDidChange(({ key }) => {
      if (key === STORAGE_PREFIX + current) listener();
    }),
  );
}
