import type { AdminClient } from '../../../admin-client/admin-client';
import { secretsIn } from '../../secrets/secret-uses';
import { Draft } from '../edits/draft';
import type { AppliedChange, BeforeAndAfter, Change, Parts } from './change';
import { editConfigFile, gatewayRefusal, readConfigFile, tryFileEdit } from './config-file';
import { draftOfLayer, readLayers, writeLayer } from './workspace-layers';

interface LayerEdit extends BeforeAndAfter<Draft> {
  lockId: string;
}

function editedLayer(change: Change, name: string, before: Draft): Draft {
  const after = new Draft(before.text);
  change.workspace?.(after, name);
  return after;
}

/** Takes the lease of each workspace that the change touches, and edits what that holds under the lease. */
async function withLayerEdits(
  admin: AdminClient,
  change: Change,
  use: (edits: Map<string, LayerEdit>) => Promise<void>,
): Promise<void> {
  const lockIds = new Map<string, string>();
  const edits = new Map<string, LayerEdit>();
  try {
    for (const [name, layer] of change.workspace ? await readLayers(admin) : []) {
      if (editedLayer(change, name, layer).text === layer.text) continue;
      const { lock_id: lockId } = await admin.workspaces.lock(name, change.summary);
      lockIds.set(name, lockId);
      const before = draftOfLayer(await admin.workspaces.get(name));
      edits.set(name, { lockId, before, after: editedLayer(change, name, before) });
    }
    await use(edits);
  } finally {
    // A lease that can't be released runs out by itself.
    await Promise.allSettled([...lockIds].map(([name, id]) => admin.workspaces.releaseLock(name, id)));
  }
}

async function setKey(
  { providerKeys }: Parts,
  applied: AppliedChange,
  name: string,
  after: string | null,
): Promise<void> {
  const before = (await providerKeys.storage.get(name)) ?? null;
  if (before === after) return;
  await (after === null ? providerKeys.remove(name) : providerKeys.store(name, after));
  applied.keys.set(name, { before, after });
}

/**
 * All that could refuse the change is asked before the first write. Each write is noted in `applied` at once, so
 * that a change that still fails halfway can be taken back. Resolves when the proxy has the change.
 */
export async function applyChange(parts: Parts, change: Change, applied: AppliedChange): Promise<void> {
  const admin = await parts.connection.admin();
  const state = await admin.state();
  if (change.file && !parts.connection.localAdmin) throw gatewayRefusal(state.url);
  const keys = Object.entries(change.keys ?? {});

  await withLayerEdits(admin, change, async (layerEdits) => {
    const fileEdit = change.file && tryFileEdit(state, change.file) ? change.file : undefined;
    // Before the config names them, so that no request lacks one.
    for (const [name, key] of keys) if (key !== null) await setKey(parts, applied, name, key);
    const edited = fileEdit && editConfigFile(parts, state, fileEdit);
    if (edited) {
      applied.file = edited;
      applied.sideEffects.push(...edited.sideEffects);
      await admin.reloadConfig();
    }
    for (const [name, edit] of layerEdits) {
      applied.workspaces.set(name, { ...edit, after: await writeLayer(admin, name, edit.lockId, edit) });
      applied.sideEffects.push(...edit.after.sideEffects);
    }
  });

  const stillNamed = change.file ? secretsIn(readConfigFile(state).get([])) : [];
  for (const [name, key] of keys) {
    if (key === null && !stillNamed.includes(name)) await setKey(parts, applied, name, null);
  }
}
