import type { LanguageModelChatInformation } from 'vscode';
import { AUTO_MODEL } from '../../config/values/target-name';
import type { AgentState, ProxyState } from '../../server/admin/state-types';
import { plainText } from '../plain-text';

export const VENDOR = 'turnout';

const ASSUMED_WINDOW = 128_000;
/** The part of the window that the editor should leave free for the answer. */
const MAX_OUTPUT = 16_384;

export interface AgentModel extends LanguageModelChatInformation {
  /** Some releases hide a model from the picker without it. */
  isUserSelectable: true;
}

/** Each agent as a model, after `auto`. Health is left out, so that the list changes only with the config. */
export function agentModels({ agents, active_agent }: ProxyState): AgentModel[] {
  const models = agents.map((agent) => toModel(agent, agent.name, agent.name));
  const active = agents.find(({ name }) => name === active_agent);
  return active ? [toModel(active, AUTO_MODEL, 'Turnout (active agent)'), ...models] : models;
}

function toModel({ description, targets }: AgentState, id: string, name: string): AgentModel {
  // The order of the targets changes with their health. The proxy moves a long prompt to one that fits.
  const window =
    Math.max(0, ...targets.map((target) => target.context_window ?? ASSUMED_WINDOW)) || ASSUMED_WINDOW;
  const maxOutputTokens = Math.min(MAX_OUTPUT, Math.floor(window / 4));
  return {
    id,
    name: plainText(name),
    family: VENDOR,
    version: '1',
    detail: 'Turnout',
    tooltip: description && plainText(description),
    maxInputTokens: window - maxOutputTokens,
    maxOutputTokens,
    // The proxy picks a target that has what a request needs, and says so when none has.
    capabilities: { toolCalling: true, imageInput: true },
    isUserSelectable: true,
  };
}
