// The `ollama` command checks that a server runs, then loads its model with a request that has no prompt.
import type { JsonObject } from '../../base/json/value';
import type { ModelRequest } from '../../dispatch/request';
import { destinationOf } from '../../providers/destination';
import { isUsable } from '../../providers/target';
import { readDocument } from '../http/read-body';
import { sendJson, sendText } from '../http/respond';
import type { Call } from '../http/route';
import { readModelName, resolveFor, whenClientLeaves } from './serve-model';

export function sayRunning({ response }: Call): void {
  sendText(response, 200, 'Turnout is running\n', { 'content-type': 'text/plain; charset=utf-8' });
}

/** A real Ollama has something to load, and is asked to. Any other target is ready as it is. */
export function answerLoading({ app }: Call, { agent, incoming }: ModelRequest): JsonObject | undefined {
  const { model, messages, prompt, suffix, keep_alive } = incoming.document.value;
  const isChat = Array.isArray(messages);
  if (isChat ? messages.length > 0 : prompt || suffix) return undefined;
  const first = agent.targets.filter(isUsable).find((target) => app.engine.health.of(target).available);
  if (first && destinationOf(first, incoming.protocol, false).protocol === incoming.protocol)
    return undefined;
  return {
    model,
    created_at: new Date(app.engine.clock.now()).toISOString(),
    ...(isChat ? { message: { role: 'assistant', content: '' } } : { response: '' }),
    done: true,
    done_reason: /^0\D*$/.test(String(keep_alive)) ? 'unload' : 'load',
  };
}

/** The command pulls a name that it was told does not exist, and shows only this second answer. */
export async function answerPull(call: Call): Promise<void> {
  const { value } = await readDocument(call);
  await resolveFor(
    call,
    readModelName({ model: value.model || value.name }),
    whenClientLeaves(call.response),
  );
  sendJson(call.response, 200, { status: 'success' });
}
