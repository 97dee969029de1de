// Calls to a proxy's admin routes. It uses node:http alone, so that the extension host stays light.
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { SECOND } from '../base/clock';
import { codeOf, messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { type Frame, FrameSplitter } from '../protocols/framing';
import { Connection } from '../server/owner/connection';
import { type Identity, proofOf } from '../server/owner/proof';
import type { LockBody } from '../server/workspaces/types';

export interface LinkOptions {
  url: string;
  adminToken: string;
  /** Anyone on this machine could be on the port, so it must prove that it knows the token before it is sent. */
  needsProof: boolean;
  /** Whom the proxy names as the author of writes. */
  user?: string;
}

interface AdminRequest {
  method: string;
  path: string;
  body: unknown;
  signal?: AbortSignal;
  lockId?: string;
}

export class WorkspaceBusyError extends UserError {
  readonly lock: LockBody;

  constructor(lock: LockBody) {
    const seconds = Math.max(0, Math.ceil((Date.parse(lock.expires_at) - Date.now()) / SECOND));
    super(
      'workspace_busy',
      `The workspace is locked by ${lock.locked_by} for "${lock.operation}", for up to ${seconds} s more. Try again later.`,
    );
    this.lock = lock;
  }
}

const CALL_TIMEOUT_MS = 60 * SECOND;
const BUSY_DELAYS_MS = [25, 50, 100, 200, 400, 800];

async function readRefusal(response: IncomingMessage): Promise<UserError> {
  const fallback = `The proxy answered HTTP ${response.statusCode}.`;
  try {
    const body = JSON.parse(await text(response));
    const { code = 'proxy_error', message = fallback } = body.error ?? body;
    if (code === 'unknown_route') {
      return new UserError(code, 'The running proxy is of another version, which lacks this. Restart it.');
    }
    return body.lock ? new WorkspaceBusyError(body.lock) : new UserError(code, message);
  } catch {
    return new UserError('proxy_error', fallback);
  }
}

/** It rejects with a `UserError`: `proxy_unreachable`, `proxy_unproved`, or the code that the proxy gave. */
export class AdminLink {
  readonly url: string;
  private readonly options: LinkOptions;

  constructor(options: LinkOptions) {
    this.url = options.url;
    this.options = options;
  }

  /** A busy workspace is tried again briefly. With `lockId`, a write runs under that lease. */
  async call<Body>(method: string, path: string, body?: unknown, lockId?: string): Promise<Body> {
    for (let tries = 0; ; tries++) {
      try {
        const signal = AbortSignal.timeout(CALL_TIMEOUT_MS);
        return await this.exchange({ method, path, body, signal, lockId }, async (response) =>
          JSON.parse(await text(response)),
        );
      } catch (error) {
        const waitMs = BUSY_DELAYS_MS[tries];
        if (!(error instanceof WorkspaceBusyError) || waitMs === undefined) throw error;
        await delay(waitMs * (0.5 + Math.random()));
      }
    }
  }

  /** Reads server-sent events until they end. */
  stream(
    method: string,
    path: string,
    body: unknown,
    onFrame: (frame: Frame) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    return this.exchange({ method, path, body, signal }, async (response) => {
      const splitter = new FrameSplitter('sse');
      for await (const bytes of response) {
        for (const frame of splitter.push(bytes)) if (frame.data !== undefined) onFrame(frame);
      }
    });
  }

  identify(): Promise<Identity> {
    return this.overConnection((connection) => this.prove(connection));
  }

  private async prove(connection: Connection): Promise<Identity> {
    const { challenge, identity } = await connection.challenge();
    const expected = proofOf(this.options.adminToken, challenge, Number(new URL(this.url).port || 80));
    if (identity?.proof === expected) return identity;
    if (identity?.proof === undefined)
      throw new UserError('proxy_unreachable', `The program at ${this.url} is not Turnout.`);
    const fix = 'Set TURNOUT_ADMIN_TOKEN here as it is set there, or stop that process.';
    throw new UserError('proxy_unproved', `The proxy at ${this.url} does not know this admin token. ${fix}`);
  }

  private exchange<Result>(
    { method, path, body, signal, lockId }: AdminRequest,
    read: (response: IncomingMessage) => Promise<Result>,
  ): Promise<Result> {
    const { adminToken, needsProof, user } = this.options;
    const headers = {
      authorization: `Bearer ${adminToken}`,
      'content-type': 'application/json',
      ...(lockId && { 'x-lock-id': lockId }),
      ...(user && { 'x-turnout-user': Buffer.from(user).toString('latin1') }),
    };
    return this.overConnection(async (connection) => {
      if (needsProof) await this.prove(connection);
      const response = await connection.send({ method, path, headers, body: JSON.stringify(body), signal });
      if ((response.statusCode ?? 0) >= 300) throw await readRefusal(response);
      return read(response);
    });
  }

  private async overConnection<Result>(use: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = new Connection(this.url);
    try {
      return await use(connection);
    } catch (error) {
      if (error instanceof UserError) throw error;
      const message = `Can't reach the proxy at ${this.url} (${codeOf(error) ?? messageOf(error)}).`;
      throw new UserError('proxy_unreachable', message, { cause: error });
    } finally {
      connection.close();
    }
  }
}
