// Fits a finished Messages request to a cloud that serves Claude, as that cloud's own SDK does before it signs.
import { parseDocument } from '../base/json/document';
import { splicePieces } from '../base/json/splice';
import { asString } from '../base/json/value';
import type { Log } from '../base/log';
import { messageOf } from '../base/thrown';
import type { MessagesDialect } from '../config/presets/preset';
import { OwnFault } from './guarded-listener';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from './transport';

const MESSAGES_ROUTE = /\/v1\/messages(\/count_tokens)?(?=\?|$)/;
const USUAL_VERSION = '2023-06-01';
/** Later versions have the same name everywhere. */
const USUAL_VERSION_AT_VERTEX = 'vertex-2023-10-16';

function withFlags(request: ProviderRequest, flags: MessagesDialect['flags']): ProviderRequest {
  const { 'anthropic-beta': sent, ...headers } = request.headers;
  if (sent === undefined) return request;
  const names = sent.match(/[^\s,]+/g) ?? [];
  const fitted = new Set(names.flatMap((name) => (Object.hasOwn(flags, name) ? (flags[name] ?? []) : name)));
  if (fitted.size > 0) headers['anthropic-beta'] = [...fitted].join(',');
  return { ...request, headers };
}

/** A client may choose the model, so its name is kept to one segment of the path. */
function asSegment(model: string): string {
  return encodeURIComponent(Buffer.from(model).toString()).replaceAll('%40', '@');
}

function asRawPredict(request: ProviderRequest, isCount: boolean): ProviderRequest {
  const { 'anthropic-version': asked = USUAL_VERSION, ...headers } = request.headers;
  const document = parseDocument(Buffer.concat([request.body ?? []].flat()));
  const { model, stream } = document.value;
  const name = isCount ? 'count-tokens' : asSegment(asString(model) ?? '');
  const route = `/models/${name}:${stream === true ? 'streamRawPredict' : 'rawPredict'}`;
  const body = splicePieces(document, [
    { path: ['anthropic_version'], value: asked === USUAL_VERSION ? USUAL_VERSION_AT_VERTEX : asked },
    ...(isCount ? [] : [{ path: ['model'], value: undefined }]),
  ]);
  return { ...request, path: request.path.replace(MESSAGES_ROUTE, route), headers, body };
}

function fit(request: ProviderRequest, { flags, rawPredict }: MessagesDialect): ProviderRequest {
  // A raw call has no conversation, and goes as it came.
  const route = request.conversation && MESSAGES_ROUTE.exec(request.path);
  if (!route) return request;
  const flagged = withFlags(request, flags);
  return rawPredict ? asRawPredict(flagged, route[1] !== undefined) : flagged;
}

function failed(listener: ResponseListener): Exchange {
  const telling = setImmediate(() => listener.onError(new OwnFault()));
  return { pause() {}, resume() {}, abort: () => clearImmediate(telling) };
}

export function speaking(dialect: MessagesDialect, transport: Transport, log: Log): Transport {
  return {
    send(request, listener) {
      try {
        return transport.send(fit(request, dialect), listener);
      } catch (error) {
        // Translation can nest a request more deeply than a document may be. Another target may still take it.
        log('error', `A request could not be fitted to its cloud: its body ${messageOf(error)}`);
        return failed(listener);
      }
    },
  };
}
