import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { JsonObject } from '../../base/json/value';
import type { ProtocolName } from '../../config/schema/provider';
import { type Resolved, resolveModel } from '../../dispatch/await-models';
import type { ModelRequest } from '../../dispatch/request';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import type { ClientRequest, ClientSide } from '../../protocols/protocol';
import type { Task } from '../../protocols/task';
import { withFirstModelOnly } from '../../routing/narrow';
import { CUT_SHORT } from '../http/listener';
import { readDocument } from '../http/read-body';
import type { Call } from '../http/route';
import { toClientError } from '../http/send-error';
import { restarting } from '../owner/pass-on';
import { inPlaceOfClaudePlan } from '../plans/stand-in';
import { findIssuer } from './continuation';
import { type HttpSink, StreamSink, WholeSink } from './http-sink';

const MAX_MODEL_NAME_LENGTH = 512;

export function readModelName({ model }: JsonObject): string {
  const name = typeof model === 'string' ? model.trim().normalize() : '';
  if (name !== '' && name.length <= MAX_MODEL_NAME_LENGTH && !/\p{Cc}/u.test(name)) return name;
  throw invalidRequest('Set "model" to "auto", the name of an agent, or "provider/model".', 'model');
}

const connectionSignals = new WeakMap<Socket, AbortSignal>();

/** Aborts when the client leaves. A signal is slow to make, so the requests of a connection share one. */
export function whenClientLeaves({ req: { socket } }: ServerResponse): AbortSignal {
  const known = connectionSignals.get(socket);
  if (known) return known;
  const controller = new AbortController();
  if (socket.destroyed) controller.abort();
  socket.once('close', () => controller.abort());
  connectionSignals.set(socket, controller.signal);
  return controller.signal;
}

/** What a model name stands for in the call's workspace. */
export function resolveFor(
  { app, workspace }: Call,
  model: string,
  signal: AbortSignal,
): Resolved | Promise<Resolved> {
  return resolveModel(app.engine.discovery, () => app.agentSets.of(workspace), model, signal);
}

/** What a model route does: how it speaks to its clients, and what it asks of a target. */
export interface ModelService {
  protocol: ProtocolName;
  side: ClientSide;
  /** Absent for chat. */
  task?: Task;
  /** Set when the URL names the model, and not the body. */
  model?: string;
  /** The answer to a request that no target needs to see. */
  answerItself?(call: Call, request: ModelRequest): JsonObject | undefined;
}

export async function readModelRequest(
  call: Call,
  { protocol, side, task, model }: ModelService,
): Promise<ModelRequest & { sink: HttpSink }> {
  const { app, response, id } = call;
  const { clock, signatures } = app.engine;
  const document = await readDocument(call);
  const signal = whenClientLeaves(response);
  const name = readModelName(model === undefined ? document.value : { model });
  const resolved = resolveFor(call, inPlaceOfClaudePlan(call, name), signal);
  const { agentSet, agent: named } = resolved instanceof Promise ? await resolved : resolved;
  const agent = task?.name === 'embedding' ? withFirstModelOnly(named) : named;
  const incoming: ClientRequest = {
    protocol,
    document,
    headers: call.request.headers,
    conversation: side.readRequest(document.value),
    stream: side.wantsStream(document.value),
  };
  const { continues } = incoming.conversation;
  const pin = continues === undefined ? undefined : findIssuer(continues, agentSet, agent, signatures);
  const options = { response, side, request: incoming, stamp: { id, createdMs: clock.now() }, clock };
  const sink = incoming.stream ? new StreamSink(options) : new WholeSink(options);
  return {
    id,
    agentSet,
    agent: pin?.agent ?? agent,
    incoming,
    task,
    credentialId: pin?.credentialId,
    sink,
    signal,
  };
}

/** Every assistant retries after its protocol's own error, but not every one after a broken connection. */
function endForRestart(response: ServerResponse, sink: HttpSink): void {
  if (!response.headersSent || response.writableEnded) return;
  // The provider's next token may arrive before the attempt hears of the end.
  response.on('error', () => {});
  sink.end(restarting());
}

/** Answers one request, in the client's own protocol. */
export async function serveModel(call: Call, service: ModelService): Promise<void> {
  const { response } = call;
  const { engine } = call.app;
  const request = await readModelRequest(call, service);
  const ownAnswer = service.answerItself?.(call, request);
  const first = request.agent.targets[0];
  if (ownAnswer && first) {
    request.sink.open(first, 0);
    request.sink.relay([`${JSON.stringify(ownAnswer)}\n`]);
    return request.sink.end();
  }
  response.on(CUT_SHORT, () => endForRestart(response, request.sink));
  let failure: ClientError | undefined;
  try {
    const { outcome, record } = await engine.dispatch(request);
    if (outcome instanceof ClientError) failure = outcome;
    if (failure && !response.headersSent) response.setHeader('x-turnout-attempts', record.attempts.length);
  } catch (thrown) {
    failure = toClientError(thrown, engine.log);
  }
  request.sink.end(failure);
}
