// What Ollama's clients ask before they chat. Several parse these strictly, so every field is there.
import { createHash } from 'node:crypto';
import type { JsonObject } from '../../base/json/value';
import type { Capability } from '../../config/schema/facts';
import { hasRawCompletions } from '../../protocols/completion';
import { destinationOf } from '../../providers/destination';
import { isUsable } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import { readDocument } from '../http/read-body';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { EPOCH, limitsOf, modelNames } from './list-models';
import { readModelName } from './serve-model';

/** Clients compare this with the oldest Ollama that they work with, so it is not Turnout's own version. */
const OLLAMA_VERSION = '0.13.0';
const FAMILY = 'turnout';

const DETAILS = {
  parent_model: '',
  format: 'remote',
  family: FAMILY,
  families: [FAMILY],
  parameter_size: '',
  quantization_level: '',
};

export function showVersion({ response }: Call): void {
  sendJson(response, 200, { version: OLLAMA_VERSION });
}

/** Turnout loads no model. */
export function listRunning({ response }: Call): void {
  sendJson(response, 200, { models: [] });
}

function describeTag(name: string): JsonObject {
  const digest = createHash('sha256').update(name).digest('hex');
  return { name, model: name, modified_at: EPOCH, size: 0, digest, details: DETAILS };
}

export function listTags(call: Call): void {
  sendJson(call.response, 200, { models: modelNames(call).map(describeTag) });
}

/** Clients hide a model without `tools`, so what is unknown counts. Not so `thinking`, which they turn on. */
function capabilitiesOf({ targets }: Agent): string[] {
  const mayHave = (name: Capability): boolean =>
    targets.some(({ facts }) => facts.capabilities[name] !== false);
  const first = targets.find(isUsable);
  const abilities = {
    completion: true,
    tools: mayHave('tool_calls'),
    vision: mayHave('vision'),
    thinking: first?.facts.capabilities.reasoning,
    insert: first && hasRawCompletions(destinationOf(first, 'ollama', false).protocol),
  };
  return Object.entries(abilities).flatMap(([name, isPresent]) => (isPresent ? name : []));
}

export async function showOllamaModel(call: Call): Promise<void> {
  const { value } = await readDocument(call);
  // Continue still sends the field under its old name.
  const name = readModelName({ model: value.model || value.name });
  const { agentSet, chosen } = call.app.agentSets.of(call.workspace);
  const agent = agentSet.resolve(name, chosen);
  const { maxContext } = limitsOf(agent);
  const capabilities = capabilitiesOf(agent);
  sendJson(call.response, 200, {
    modelfile: '',
    // Continue reads the window from these parameters, and sends a suffix only if the template names one.
    parameters: maxContext ? `num_ctx ${maxContext}` : '',
    template: capabilities.includes('insert') ? '{{ .Prompt }}{{ .Suffix }}' : '{{ .Prompt }}',
    details: DETAILS,
    model_info: {
      'general.architecture': FAMILY,
      'general.basename': name,
      [`${FAMILY}.context_length`]: maxContext,
    },
    capabilities,
    modified_at: EPOCH,
  });
}
