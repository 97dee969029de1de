// The editor runs this once the extension is uninstalled, never for an update, and gives it five seconds.
import { applyProposal } from '../../assistants/apply';
import { type Machine, proposeDisconnect } from '../../assistants/proposal';
import { loadReceipts } from '../../assistants/receipts';
import { removeLauncher } from '../../background/launcher';
import { stopProxy } from '../../background/stop-proxy';
import { forgetWanted } from '../../background/wanted';
import { installation } from '../../base/installation';
import { messageOf } from '../../base/thrown';
import { currentClaim } from '../../server/owner/claims';
import { notedHome } from './noted-home';

/** One file that can't be restored must not keep the rest connected. The editor logs what is written here. */
async function attempt(step: () => unknown): Promise<void> {
  try {
    await step();
  } catch (error) {
    process.stderr.write(`${messageOf(error)}\n`);
    process.exitCode = 1;
  }
}

/** What another copy of Turnout connected still has that copy. The first release did not record which it was. */
function connectedFromHere(machine: Machine): Set<string> {
  const receipts = loadReceipts(machine.home).filter(
    (receipt) => (receipt.installation ?? installation()) === installation(),
  );
  return new Set(receipts.map(({ assistant }) => assistant));
}

async function uninstall(env: NodeJS.ProcessEnv): Promise<void> {
  const home = notedHome(env);
  const machine = { home, env };
  for (const id of connectedFromHere(machine)) {
    await attempt(() => applyProposal(machine, proposeDisconnect(machine, id)));
  }
  await attempt(() => removeLauncher(home));

  const owner = currentClaim(home);
  if (owner?.runsIn !== 'background' || owner.installation !== installation()) return;
  forgetWanted(home);
  await stopProxy(home, env);
}

void attempt(() => uninstall(process.env));
