import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { examineAssistant } from '../../assistants/examine';
import { type Expectation, pointsAtThisMachine } from '../../assistants/key-faults';
import type { Machine } from '../../assistants/proposal';
import { loadReceipts } from '../../assistants/receipts';
import { ASSISTANTS } from '../../assistants/registry';
import { launcherDir } from '../../background/launcher';
import type { Home } from '../../config/home';
import { about, type Finding } from './finding';

/** It breaks when the copy of Turnout that wrote it is removed. Windows has no shell of its own to try it with. */
function isLauncherWorking(home: Home): boolean {
  const path = join(launcherDir(home), 'turnout');
  return process.platform === 'win32' ? existsSync(path) : spawnSync(path, ['--version']).status === 0;
}

export function checkAssistants(machine: Machine, expected: Expectation): Finding[] {
  const all = loadReceipts(machine.home);
  if (all.length === 0) return [about('Assistants').note('None is connected. See `turnout connect --help`.')];

  return ASSISTANTS.flatMap((assistant) => {
    const receipts = all.filter((receipt) => receipt.assistant === assistant.id);
    if (receipts.length === 0) return [];
    const { ok, note, fault } = about(assistant.title);
    const usesPlan = receipts.some((receipt) => receipt.usesPlan);
    if (!usesPlan && !receipts.some((receipt) => pointsAtThisMachine(assistant, receipt))) {
      return [note("It is connected to another machine's Turnout, which is not checked here.")];
    }

    const faults = examineAssistant(machine, assistant, receipts, process.cwd(), expected);
    if (usesPlan && assistant.plan?.prepare && !isLauncherWorking(machine.home)) {
      faults.push(
        `The command that its hooks run is broken. Run \`turnout connect ${assistant.id} --plan\`.`,
      );
    }
    if (faults.length > 0) return faults.map(fault);
    return [
      ok(usesPlan ? 'Your plan answers first, and Turnout from its limit.' : 'Its settings lead to Turnout.'),
    ];
  });
}
