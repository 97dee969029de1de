// Only the extension host can call the editor's models, and the proxy may run in another process. So the
// host serves them on loopback as an OpenAI-compatible provider, under a key that only the proxy gets.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { OpenAI } from 'openai';
import * as vscode from 'vscode';
import { codeOf, messageOf } from '../../base/thrown';
import { answerWithEditorModel, listEditorModels } from './answer-with-editor-model';
import { UnsupportedInput } from './read-chat-request';

export interface Bridge {
  baseUrl: string;
  key: string;
  close(): void;
}

/** The editor's error codes, as the HTTP errors that the proxy knows how to treat. */
const ERRORS: Record<string, { status: number; code: string }> = {
  NoPermissions: { status: 403, code: 'permission_denied' },
  Blocked: { status: 429, code: 'insufficient_quota' },
  NotFound: { status: 404, code: 'model_not_found' },
};

export async function startBridge(): Promise<Bridge> {
  const key = randomBytes(24).toString('hex');
  const server = createServer((request, response) => {
    if (!hasKey(request, key)) return sendJson(response, 401, { error: { message: 'The key is wrong.' } });
    route(request, response).catch((error: unknown) => sendFailure(response, error));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    key,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}

function hasKey({ headers }: IncomingMessage, key: string): boolean {
  const given = Buffer.from(headers.authorization ?? '');
  const expected = Buffer.from(`Bearer ${key}`);
  return given.length === expected.length && timingSafeEqual(given, expected);
}

async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const [path] = (request.url ?? '').split('?');
  if (path === '/v1/models') {
    const models = await listEditorModels();
    const data = models.map(({ id, maxInputTokens }) => ({
      id,
      object: 'model',
      context_length: maxInputTokens,
    }));
    return sendJson(response, 200, { object: 'list', data });
  }
  if (path !== '/v1/chat/completions') throw new UnsupportedInput('This model does not support that route.');

  const cancellation = new vscode.CancellationTokenSource();
  response.once('close', () => cancellation.cancel());
  try {
    const body = (await json(request)) as OpenAI.ChatCompletionCreateParams;
    await answerWithEditorModel(body, response, cancellation.token);
  } finally {
    cancellation.dispose();
  }
}

function sendFailure(response: ServerResponse, thrown: unknown): void {
  const fallback = { status: thrown instanceof UnsupportedInput ? 400 : 502, code: undefined };
  const { status, code } = ERRORS[codeOf(thrown) ?? ''] ?? fallback;
  const body = { error: { message: messageOf(thrown), code } };
  if (response.headersSent) response.end(`data: ${JSON.stringify(body)}\n\n`);
  else sendJson(response, status, body);
}

function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
