// Codex with its own sign-in: the plan answers, and the active agent does when the plan can't.
import type { ServerResponse } from 'node:http';
import { ClientError } from '../../../protocols/client-error';
import { sseFrame } from '../../../protocols/framing';
import { fetchWhole } from '../../../providers/fetch-whole';
import { readDocument } from '../../http/read-body';
import { sendJson, sendText } from '../../http/respond';
import type { Call } from '../../http/route';
import { type ModelService, readModelName, serveModel, whenClientLeaves } from '../../models/serve-model';
import { inPlaceOfPlan, namesAgent } from '../stand-in';
import { addressToPlan, forgetSignIn, headersForCodex, usageHeaders } from './address';
import type { Limit } from './limit';
import { PlanTurn } from './plan-turn';
import { recordPlanRequest } from './record';
import type { Refusal } from './refusal';

/** Without one Codex gives up on a throttle at once. */
const THROTTLE_HEADERS = { 'retry-after': '2' };

function relay(response: ServerResponse, { status, headers, body }: Refusal): void {
  sendText(response, status, body, headersForCodex(headers));
}

/** Codex retries after this. */
function endBrokenStream(response: ServerResponse): void {
  const error = { code: 'server_error', message: "The ChatGPT plan's answer broke off. Please retry." };
  const event = { type: 'response.failed', response: { status: 'failed', error } };
  response.end(sseFrame(event, event.type));
}

/** Returns the plan's outage if Codex still needs an answer, and nothing once it has one. */
async function askPlan(call: Call, turn: PlanTurn, hasAlternative: boolean): Promise<string | undefined> {
  const { response } = call;
  const { away } = call.app.plans.chatgpt;
  const result = await turn.ask(hasAlternative);
  if (result.outcome === 'success' || result.outcome === 'cancelled') {
    away.delete(turn.thread);
    response.end();
  } else if (response.headersSent) {
    away.set(turn.thread, 'once');
    endBrokenStream(response);
  } else if (result.outcome === 'refused') {
    // A 401 is among these, on which Codex renews its sign-in.
    const { status, headers } = result.refusal;
    relay(response, { ...result.refusal, headers: { ...(status === 429 && THROTTLE_HEADERS), ...headers } });
  } else {
    return result.outcome === 'limit' ? result.limit.reason : result.reason;
  }
  return undefined;
}

/** Returns its failure, unless that is an overflow: Codex must hear of one, to compact. */
async function askAgent(call: Call, service: ModelService, turn: PlanTurn): Promise<ClientError | undefined> {
  // Simulated answers must not turn up in real work.
  if (call.app.config.status.demo) return new ClientError(503, 'no_agent', 'No provider is set up.');
  call.app.plans.chatgpt.away.set(turn.thread, 'until-prompt');
  showUsage(call.response, turn.limit);
  try {
    await serveModel(call, { ...service, model: inPlaceOfPlan(call, turn.model) });
    return undefined;
  } catch (error) {
    if (error instanceof ClientError && error.code !== 'context_length_exceeded') return error;
    throw error;
  }
}

function showUsage(response: ServerResponse, limit: Limit | undefined): void {
  for (const [name, value] of Object.entries(usageHeaders(limit?.answer.headers ?? {}))) {
    response.setHeader(name, value);
  }
}

async function answer(call: Call, service: ModelService, turn: PlanTurn): Promise<void> {
  const { plans, engine, config } = call.app;
  const prefersAgent = plans.chatgpt.prefersAgent(turn.thread, turn.history.endsInPrompt, engine.clock.now());
  let outage: string | undefined;
  if (!turn.limit && !prefersAgent) {
    outage = await askPlan(call, turn, !config.status.demo);
    if (!outage) return;
  }
  const failure = await askAgent(call, service, turn);
  if (!failure) return;
  if (!turn.limit && prefersAgent) {
    outage = await askPlan(call, turn, false);
    if (!outage) return;
  }
  if (turn.limit) return relay(call.response, turn.limit.answer);
  const message = `The ChatGPT plan did not answer: ${outage}. ${failure.message}`;
  throw new ClientError(503, 'all_targets_failed', message, { retryAfterSeconds: 1 });
}

export async function serveCodex(call: Call, service: ModelService): Promise<void> {
  const document = await readDocument(call);
  const turn = namesAgent(call, readModelName(document.value)) ? undefined : new PlanTurn(call, document);
  forgetSignIn(call);
  if (!turn) return serveModel(call, service);
  try {
    await answer(call, service, turn);
  } finally {
    if (turn.asked) recordPlanRequest(call, turn.asked);
  }
}

/** With an empty list, Codex keeps its built-in one. */
export async function serveCodexModels(call: Call): Promise<void> {
  const { app, response } = call;
  const asked = fetchWhole(app.plans.transport, addressToPlan(call, '/models'), whenClientLeaves(response));
  const list = await asked.catch(() => undefined);
  if (list && [200, 304, 401].includes(list.status)) relay(response, { ...list, body: list.text });
  else sendJson(response, 200, { models: [] });
}
