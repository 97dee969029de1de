// A running session follows these two variables when they change in its settings, but not when they are removed.
import { asString } from '../../base/json/value';
import { isSameLocation } from '../../base/same-location';
import { applyProposal } from '../apply';
import type { Endpoint, Setting } from '../assistant';
import { ADDRESS, claudeCode, TOKEN } from '../claude-code';
import { isSamePath } from '../formats/format';
import type { Machine } from '../proposal';
import { loadReceipts, type Receipt } from '../receipts';
import { type Purpose, writeKeys } from '../write-keys';

/** Of the settings that this session reads. Nothing once they are disconnected, though its hooks may still run. */
export function planReceipt({ home, env }: Machine): Receipt | undefined {
  const { path } = claudeCode.userFile(env);
  return loadReceipts(home).find((receipt) => receipt.usesPlan && isSameLocation(receipt.path, path));
}

/** Whether the file changed. The URL and the token go in one write, so the sign-in never meets Turnout's URL. */
function write(machine: Machine, purpose: Purpose, settings: (earlier: Receipt) => Setting[]): boolean {
  const earlier = planReceipt(machine);
  if (!earlier) return false;
  const request = { assistant: claudeCode, file: { path: earlier.path }, earlier, purpose };
  const edit = writeKeys({ ...request, settings: settings(earlier) });
  applyProposal(machine, { title: claudeCode.title, edits: [edit], notes: [] });
  return edit.changes.length > 0;
}

export function pointAtTurnout(machine: Machine, { origin, key }: Endpoint): boolean {
  return write(machine, 'switch', () => [
    { path: ADDRESS, value: origin },
    { path: TOKEN, value: key, secret: true },
  ]);
}

export function pointAtPlan(machine: Machine, planUrl: string): boolean {
  const ownToken = ({ keys }: Receipt): string | undefined =>
    asString(keys.find(({ path }) => isSamePath(path, TOKEN))?.before);
  return write(machine, 'update', (earlier) => [
    { path: ADDRESS, value: planUrl },
    { path: TOKEN, value: ownToken(earlier) ?? '', secret: true },
  ]);
}
