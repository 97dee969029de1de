import { randomUUID } from 'node:crypto';
import { MINUTE } from '../../base/clock';
import { agentSchema } from '../../config/schema/agent';
import type { Resolved } from '../../dispatch/await-models';
import type { Engine } from '../../dispatch/engine';
import { CollectingSink, chatRequest } from '../../dispatch/own-request';
import { ClientError } from '../../protocols/client-error';
import { PROTOCOLS } from '../../protocols/registry';
import type { Target } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import { talkWithTool } from './tool-conversation';
import type { TestResult } from './types';

/** A local server may have to load the model first. */
const LIMIT_MS = 5 * MINUTE;

/** The target with its own settings and breaker, but no fallback and no retry to hide a fault. */
function alone({ name, config }: Agent, target: Target): Agent {
  return {
    name,
    config: agentSchema.parse({ models: [target.id], system_prompt: config.system_prompt }),
    targets: [target.withTuning({ max_retries: 0 })],
    selectsFrom: [],
  };
}

/** Stands in for the network between the client and the proxy. All beyond that is as for any request. */
function fetchThrough(engine: Engine, { agentSet, agent }: Resolved, signal: AbortSignal): typeof fetch {
  return async (_url, init) => {
    const id = randomUUID().replaceAll('-', '');
    const request = chatRequest(JSON.parse(String(init?.body)), { 'user-agent': 'turnout-test' });
    const sink = new CollectingSink();
    const { outcome } = await engine.dispatch({ id, agentSet, agent, incoming: request, sink, signal });
    if (outcome instanceof ClientError) {
      const message = outcome.message.split(`could answer. ${agent.targets[0]?.id}: `).at(-1);
      return Response.json({ error: { message } }, { status: outcome.status });
    }
    const writer = PROTOCOLS['openai-chat'].client.createStreamWriter(request, {
      id,
      createdMs: engine.clock.now(),
    });
    return new Response(writer.begin(agent.name) + sink.events.map((event) => writer.write(event)).join(''));
  };
}

export async function testTarget(
  engine: Engine,
  { agentSet, agent }: Resolved,
  target: Target,
  clientLeft: AbortSignal,
): Promise<TestResult> {
  const { OpenAI } = await import('openai');
  const overdue = new AbortController();
  const stopTimer = engine.clock.after(LIMIT_MS, () => overdue.abort());
  const signal = AbortSignal.any([clientLeft, overdue.signal]);
  const fetch = fetchThrough(engine, { agentSet, agent: alone(agent, target) }, signal);
  const client = new OpenAI({
    apiKey: 'unused',
    baseURL: 'http://turnout.invalid',
    maxRetries: 0,
    logLevel: 'off',
    fetch,
  });
  const startedAt = engine.clock.now();
  const outcome = await talkWithTool(client, target.id, signal).finally(stopTimer);
  return { target: target.id, ...outcome, duration_ms: engine.clock.now() - startedAt };
}
