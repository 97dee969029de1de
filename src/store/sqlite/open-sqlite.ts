import type { Clock } from '../../base/clock';
import { messageOf } from '../../base/thrown';
import type { Database } from '../database';
import { describeNewerStore } from '../migrations';
import { RestingImage } from './resting-image';
import { type OpeningTrouble, SqliteDatabase } from './sqlite-database';
import type { StoreFile } from './store-file';
import type { OpenResult } from './thread-messages';

function cannotUse({ path }: StoreFile, error: unknown): OpeningTrouble {
  const refusal =
    `Can't use ${path} (${messageOf(error)}). It is left untouched and nothing is saved. ` +
    'Make it readable and its folder writable, then restart Turnout.';
  return { refusal };
}

function setAside(file: StoreFile, now: number): OpeningTrouble {
  try {
    const notice =
      `The store was damaged, and is set aside as ${file.setAside(now)}. ` +
      `Workspaces and statistics start afresh. To get them back, restore ${file.path} from a backup.`;
    return { notice };
  } catch (error) {
    return cannotUse(file, error);
  }
}

async function load(image: RestingImage, file: StoreFile, now: number): Promise<OpeningTrouble> {
  let bytes: Buffer | undefined;
  let trouble: OpeningTrouble = {};
  try {
    bytes = file.read();
  } catch (error) {
    trouble = cannotUse(file, error);
  }
  const [result] = await Promise.all([
    image.send<OpenResult>({ type: 'open', bytes, now }),
    file.removeOldDrafts(),
  ]);
  if (result === 'ready') return trouble;
  return result === 'damaged' ? setAside(file, now) : { refusal: describeNewerStore(file.path, result) };
}

/**
 * Never fails because of the file: one that can't be used is kept as it is, and the store runs in memory.
 * The thread has its order before the first wait, so the caller can do other work meanwhile.
 */
export async function openSqlite(file: StoreFile, clock: Clock, restAfterMs?: number): Promise<Database> {
  const image = new RestingImage(restAfterMs);
  const trouble = await load(image, file, clock.now()).catch((error) => ({ refusal: messageOf(error) }));
  return new SqliteDatabase(image, file, clock, trouble);
}
