import type { IncomingHttpHeaders } from 'node:http';
import type { SignIn } from '../config/presets/sign-in';
import type { Conversation } from '../protocols/conversation';

export interface ProviderRequest {
  method: string;
  origin: string;
  path: string;
  headers: Record<string, string>;
  /** A list is one body in pieces. */
  body?: Buffer | Buffer[];
  /** Nobody waits for it, so it must not keep the process alive. */
  isBackground?: boolean;
  signIn?: SignIn;
  /** What the body says, for a sign-in whose headers depend on that. */
  conversation?: Conversation;
}

/** Called in order, never from within `send`, and not at all after `abort`. The data is decompressed. */
export interface ResponseListener {
  /** The request is about to go with this token in place of its own key. */
  onToken?(token: string): void;
  onHead(status: number, headers: IncomingHttpHeaders): void;
  onData(chunk: Buffer): void;
  onEnd(): void;
  onError(error: Error): void;
}

export interface Exchange {
  /** It has no connection yet. */
  readonly isConnecting?: boolean;
  pause(): void;
  resume(): void;
  abort(): void;
}

/** Sends one request. It never retries, follows a redirect or times out: those are the caller's to decide. */
export interface Transport {
  send(request: ProviderRequest, listener: ResponseListener): Exchange;
}
