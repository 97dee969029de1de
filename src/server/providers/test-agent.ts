import { suggestNearest } from '../../base/nearest';
import type { Resolved } from '../../dispatch/await-models';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import { sseFrame } from '../../protocols/framing';
import type { Target } from '../../providers/target';
import { readFields } from '../http/read-body';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { resolveFor, whenClientLeaves } from '../models/serve-model';
import { testTarget } from './test-target';
import type { TestProgress, TestResult } from './types';

function chooseTargets({ agent }: Resolved, id: string | undefined): Target[] {
  const chosen = agent.targets.filter((target) => (id ?? target.id) === target.id);
  if (chosen.length > 0) return chosen;
  const ids = agent.targets.map((target) => target.id);
  const lack =
    id === undefined ? 'Its selectors match no model.' : `"${id}" is not one.${suggestNearest(id, ids)}`;
  throw new ClientError(404, 'unknown_target', `"${agent.name}" has no such target. ${lack}`);
}

/** Tests one target after another. With `stream`, each start and each result is an event. */
export async function testAgent(call: Call): Promise<void> {
  const { app, response } = call;
  const { agent: model, target: id, stream } = await readFields(call);
  if (typeof model !== 'string' || (id !== undefined && typeof id !== 'string')) {
    throw invalidRequest('Send {"agent": "NAME"}, with "target": "provider/model" to test only one.');
  }
  const signal = whenClientLeaves(response);
  const resolved = await resolveFor(call, model, signal);
  const targets = chooseTargets(resolved, id);
  if (stream === true) response.writeHead(200, { 'content-type': 'text/event-stream' });
  const report = (progress: TestProgress): void => {
    if (stream === true) response.write(sseFrame({ ...progress }));
  };
  const results: TestResult[] = [];
  for (const target of targets) {
    if (signal.aborted) return;
    report({ type: 'started', target: target.id });
    const result = await testTarget(app.engine, resolved, target, signal);
    report({ type: 'result', ...result });
    results.push(result);
  }
  if (stream === true) response.end();
  else sendJson(response, 200, { results });
}
