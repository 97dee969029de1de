// `/proxy/{provider}/…`: any of a provider's routes, with its key added. Nothing is translated or retried.
import { SECOND } from '../../base/clock';
import { mergeTuning } from '../../config/schema/tuning';
import { DIRECT_AGENT } from '../../config/values/target-name';
import { clientName } from '../../dispatch/records/client-name';
import { CLIENT_LEFT_STATUS, type RequestRecord } from '../../dispatch/records/request-log';
import { spentBudget } from '../../health/budget';
import { ClientError } from '../../protocols/client-error';
import { namedKeysOf, type Provider } from '../../providers/provider';
import { readBody } from '../http/read-body';
import type { Call } from '../http/route';
import { whenClientLeaves } from '../models/serve-model';
import { addressRaw } from './address';
import { RawExchange, type RawOutcome } from './raw-exchange';

const BYTES_PER_TOKEN = 4;

function openProvider({ app: { engine }, params }: Call): Provider {
  const provider = engine.agentSet.providers.get(params.provider ?? '');
  if (!provider) {
    throw new ClientError(
      404,
      'provider_not_found',
      'There is no such provider. Use a name under "providers".',
    );
  }
  if (!provider.config.passthrough) {
    const message = `Raw requests to "${provider.name}" are off. Set "passthrough": true on it to allow them.`;
    throw new ClientError(403, 'passthrough_disabled', message);
  }
  if (provider.unavailable) throw new ClientError(424, 'targets_need_attention', provider.unavailable);
  const now = engine.clock.now();
  const budget = spentBudget(provider, engine.health.spend, now);
  if (!budget) return provider;
  const retryAfterSeconds = Math.ceil((budget.until - now) / SECOND);
  throw new ClientError(429, 'budget_spent', budget.cause.reason, { retryAfterSeconds });
}

async function send(call: Call, provider: Provider): Promise<RawOutcome> {
  const { engine } = call.app;
  // Files and batches belong to one account, so a pool's other keys never stand in for its first.
  const [credential = { id: 'none' }] = provider.credentials;
  const addressed = addressRaw(call, provider, credential);
  const body = await readBody(call);
  const signal = whenClientLeaves(call.response);
  const isText = /json/i.test(call.request.headers['content-type'] ?? '');
  const estimate = (): number => (isText ? Math.ceil(body.length / BYTES_PER_TOKEN) : 0);
  const endTurn = await engine.health.limiter.waitForTurn(provider, estimate, signal);
  try {
    if (signal.aborted) return 'cancelled';
    return await new RawExchange({
      services: engine,
      transport: engine.transportFor(provider),
      request: { ...addressed, body: body.length > 0 ? body : undefined },
      keys: namedKeysOf(provider),
      tuning: mergeTuning(engine.agentSet.config.governance, provider.preset.tuning, provider.config),
      response: call.response,
      signal,
    }).outcome;
  } finally {
    endTurn?.();
  }
}

function endingOf(outcome: RawOutcome): Pick<RequestRecord, 'status' | 'reason'> {
  if (outcome === 'cancelled') return { status: CLIENT_LEFT_STATUS, reason: 'The client left' };
  if (outcome instanceof ClientError) return { status: outcome.status, reason: outcome.message };
  return { status: outcome, reason: 'It was passed through' };
}

export async function serveRaw(call: Call): Promise<void> {
  const { clock, requests } = call.app.engine;
  const provider = openProvider(call);
  const startedAt = clock.now();
  const outcome = await send(call, provider);
  requests.add({
    id: call.id,
    started_at: new Date(startedAt).toISOString(),
    client: clientName(call.request.headers['user-agent']),
    agent: DIRECT_AGENT,
    strategy: 'simple',
    purpose: 'passthrough',
    protocol: 'raw',
    stream: false,
    target: provider.name,
    ...endingOf(outcome),
    order: [],
    attempts: [],
    skipped: [],
    duration_ms: clock.now() - startedAt,
  });
  if (outcome instanceof ClientError) throw outcome;
}
