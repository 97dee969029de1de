import { divertingVariable } from '../../assistants/company-proxy';
import { type Expectation, examineAssistant, pointsAtThisMachine } from '../../assistants/examine';
import type { Machine } from '../../assistants/plan';
import { loadReceipts } from '../../assistants/receipts';
import { ASSISTANTS } from '../../assistants/registry';
import { about, type Finding } from './finding';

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
    const variable = divertingVariable(machine.env);
    if (variable)
      faults.push(`${variable} may send its requests to your company's proxy. Add 127.0.0.1 to NO_PROXY.`);
    if (faults.length > 0) return faults.map(fault);
    return [
      ok(usesPlan ? 'Your plan answers first, and Turnout from its limit.' : 'Its settings lead to Turnout.'),
    ];
  });
}
