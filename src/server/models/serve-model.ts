import type { ServerResponse } from 'node:http';
import type { JsonObject } from '../../base/json/value';
import type { ProtocolName } from '../../config/schema/provider';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import type { ClientRequest, ClientSide } from '../../protocols/protocol';
import { readDocument } from '../http/read-body';
import type { Call } from '../http/route';
import { toClientError } from '../http/send-error';
import { StreamSink, WholeSink } from './http-sink';

const MAX_MODEL_NAME_LENGTH = 512;

export function readModelName({ model }: JsonObject): string {
  const name = typeof model === 'string' ? model.trim().normalize() : '';
  if (name !== '' && name.length <= MAX_MODEL_NAME_LENGTH && !/\p{Cc}/u.test(name)) return name;
  throw invalidRequest('Set "model" to "auto", the name of an agent, or "provider/model".', 'model');
}

/** Aborts when the client leaves before its answer has ended. */
export function whenClientLeaves(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  if (response.destroyed) controller.abort();
  response.on('close', () => {
    if (!response.writableEnded) controller.abort();
  });
  return controller.signal;
}

/** Answers one conversation, in the client's own protocol. */
export async function serveModel(call: Call, protocol: ProtocolName, side: ClientSide): Promise<void> {
  const { app, response, id } = call;
  const { engine } = app;
  const document = await readDocument(call);
  const { roster, chosen } = app.rosters.of(call.workspace);
  const agent = roster.resolve(readModelName(document.value), chosen);
  const request: ClientRequest = {
    protocol,
    document,
    headers: call.request.headers,
    conversation: side.readRequest(document.value),
    stream: side.wantsStream(document.value),
  };
  const options = {
    response,
    side,
    request,
    stamp: { id, createdMs: engine.clock.now() },
    clock: engine.clock,
  };
  const sink = request.stream ? new StreamSink(options) : new WholeSink(options);
  let failure: ClientError | undefined;
  try {
    const { outcome, record } = await engine.dispatch({
      id,
      roster,
      agent,
      request,
      sink,
      signal: whenClientLeaves(response),
    });
    if (outcome instanceof ClientError) failure = outcome;
    if (failure && !response.headersSent) response.setHeader('x-turnout-attempts', record.attempts.length);
  } catch (thrown) {
    failure = toClientError(thrown, engine.log);
  }
  sink.end(failure);
}
