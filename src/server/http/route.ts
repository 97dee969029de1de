import type { IncomingMessage, ServerResponse } from 'node:http';
import type { JsonDocument } from '../../base/json/document';
import type { ProtocolName } from '../../config/schema/provider';
import type { App } from '../app';

/** One request to one route. */
export interface Call {
  app: App;
  request: IncomingMessage;
  response: ServerResponse;
  /** Letters and digits. */
  id: string;
  /** Without the `/k/…` and `/w/…` prefixes, and still percent-encoded. */
  path: string;
  /** With its `?`, or empty. */
  search: string;
  params: Record<string, string>;
  workspace: string;
  /** The body, once `readDocument` has read it. */
  document?: JsonDocument;
}

export interface Route {
  /** `*` takes any. */
  method: string;
  /** `:name` takes one segment, decoded, and `*name` any number as they came. A leading `/v1` may be missing or doubled. */
  path: string;
  access: 'open' | 'client' | 'admin' | 'either';
  /** The shape of its errors. Without it, an admin route's are plain and a model route's follow the headers. */
  protocol?: ProtocolName;
  /** The client key may also come as `?key=`. */
  takesKeyInQuery?: boolean;
  handle(call: Call): Promise<void> | void;
}
