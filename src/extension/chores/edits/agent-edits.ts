// Edits of a whole agent, and of what names it.
import { UserError } from '../../../base/user-error';
import type { StrategyName } from '../../../config/schema/agent';
import type { Draft } from './draft';
import { requireAgent } from './entries';

function requireFreeName(draft: Draft, name: string): void {
  if (draft.get(['agents', name]) === undefined) return;
  throw new UserError('config_changed', `There is an agent "${name}" by now. Nothing was changed.`);
}

export function addAgent(draft: Draft, name: string, models: string[]): void {
  requireFreeName(draft, name);
  draft.set(['agents', name], { models });
}

export function renameAgent(draft: Draft, agent: string, name: string): void {
  requireAgent(draft, agent);
  requireFreeName(draft, name);
  draft.rename(['agents', agent], name);
}

/** The copy goes last, so that it never becomes the default. It has the comments that are inside the agent. */
export function duplicateAgent(draft: Draft, agent: string, name: string): void {
  requireAgent(draft, agent);
  requireFreeName(draft, name);
  const source = `${JSON.stringify(name)}: ${draft.source(['agents', agent])}`;
  draft.insert(['agents'], draft.keys(['agents']).length, source);
}

export function deleteAgent(draft: Draft, agent: string): void {
  requireAgent(draft, agent);
  draft.remove(['agents', agent]);
}

function redirectHelper(draft: Draft, agent: string, helper: 'search' | 'router', name?: string): void {
  draft.set(['agents', agent, `${helper}_model`], name);
  if (name !== undefined) return;
  draft.sideEffects.push(`${agent} loses its ${helper} model.`);
  if (helper === 'router' && draft.nameAt(['agents', agent, 'strategy']) === 'llm') {
    setStrategy(draft, agent, 'fallback');
    draft.sideEffects.push(`${agent} will try its models as listed.`);
  }
}

/** Aliases, search models and router models may each name an agent or a model. With no `name`, they are removed. */
export function redirectNames(draft: Draft, isAffected: (name: string) => boolean, name?: string): void {
  for (const pattern of draft.keys(['aliases'])) {
    if (!isAffected(draft.nameAt(['aliases', pattern]) ?? '')) continue;
    draft.set(['aliases', pattern], name);
    if (name === undefined) draft.sideEffects.push(`The alias ${pattern} is removed.`);
  }
  for (const agent of draft.keys(['agents'])) {
    for (const helper of ['search', 'router'] as const) {
      const named = draft.nameAt(['agents', agent, `${helper}_model`]) ?? '';
      if (isAffected(named)) redirectHelper(draft, agent, helper, name);
    }
  }
}

/** Has all that names an agent name another, or nothing. */
export function redirectAgent(draft: Draft, agent: string, name: string | undefined): void {
  redirectNames(draft, (named) => named === agent, name);
  for (const key of ['default_agent', 'active_agent']) {
    if (draft.nameAt([key]) === agent) draft.set([key], name);
  }
}

export function setStrategy(draft: Draft, agent: string, strategy: StrategyName, routerModel?: string): void {
  requireAgent(draft, agent);
  const path = ['agents', agent, 'strategy'];
  if ((draft.nameAt(path) ?? 'fallback') !== strategy) draft.set(path, strategy);
  draft.set(['agents', agent, 'router_model'], routerModel);
}
