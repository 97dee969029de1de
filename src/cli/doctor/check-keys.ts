import type { AdminClient } from '../../admin-client/admin-client';
import { targetName } from '../../admin-client/words/target-words';
import { messageOf } from '../../base/thrown';
import { NO_EDITOR } from '../../config/presets/editor';
import type { Config } from '../../config/schema/config';
import { resolveProvider } from '../../providers/provider';
import type { ProviderState, ProxyState } from '../../server/admin/state-types';
import { about, type Finding } from './finding';

/** A provider's list of models tries its key, and costs no tokens. */
async function checkProvider(
  proxy: AdminClient,
  { name, condition, reason }: ProviderState,
): Promise<Finding> {
  const { ok, note, fault } = about(`Provider ${name}`);
  if (reason === NO_EDITOR) return note(reason);
  if (condition === 'unavailable') return fault(reason ?? 'It is not set up.');
  try {
    const check = await proxy.checkProvider(name);
    if (!check.ok) return fault(check.reason ?? 'It does not answer.');
    return ok(
      check.key_checked ? 'It answers, and takes its key.' : 'It is set up. `turnout test` tries its key.',
    );
  } catch (error) {
    return fault(messageOf(error));
  }
}

/** What only a request or a list of models has shown, such as spent credit or a misspelt model. */
function checkAgents({ agents, active_agent, config }: ProxyState, faulty: Set<string>): Finding[] {
  if (active_agent === undefined) return [about('Agents').fault(`There is none. Add one in ${config.path}`)];
  return agents.flatMap(({ name, targets, condition }) => {
    const { note, fault } = about(`Agent ${name}`);
    const findings = targets
      .filter((target) => target.condition === 'needs_you' && target.reason !== NO_EDITOR)
      .filter((target) => !faulty.has(`Provider ${target.provider}`))
      .map((target) => fault(`${targetName(target)}: ${target.reason}`));
    const isDown = condition === 'down' && findings.length === 0;
    return isDown ? [note('Every target is out for now. `turnout status` says why.')] : findings;
  });
}

export async function checkKeys(proxy: AdminClient, state: ProxyState): Promise<Finding[]> {
  if (state.config.demo) return [];
  const findings = await Promise.all(state.providers.map((provider) => checkProvider(proxy, provider)));
  const faulty = new Set(findings.filter(({ level }) => level === 'fault').map(({ subject }) => subject));
  return [...findings, ...checkAgents(await proxy.state(state.workspace.name), faulty)];
}

/** With no proxy to try them, it can only tell which keys this terminal lacks. */
export function checkKeysUntried({ providers }: Config): Finding[] {
  return Object.entries(providers).flatMap(([name, provider]) => {
    const { unavailable } = resolveProvider(name, provider);
    const isInEditor = JSON.stringify(provider).includes('${secret:');
    return unavailable ? [about(`Provider ${name}`)[isInEditor ? 'note' : 'fault'](unavailable)] : [];
  });
}
