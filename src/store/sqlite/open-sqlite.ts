import type { Clock } from '../../base/clock';
import { messageOf } from '../../base/thrown';
import type { Database } from '../database';
import { describeNewerStore, SCHEMA_VERSION } from '../migrations';
import { Image, loadSqlJs } from './image';
import { SqliteDatabase } from './sqlite-database';
import type { StoreFile } from './store-file';

/** The number of a format that is too new, or whether the image is now ready for use. */
function examine(stored: Image, blank: Image): number | 'ready' | 'damaged' {
  try {
    const { version } = stored;
    if (version > SCHEMA_VERSION) return version;
    return version > 0 && stored.isIntact && stored.migrate().tables === blank.tables ? 'ready' : 'damaged';
  } catch {
    return 'damaged';
  }
}

/** Never fails because of the file: one that can't be used is kept as it is, and the store runs in memory. */
export async function openSqlite(file: StoreFile, clock: Clock): Promise<Database> {
  const sqlJs = await loadSqlJs();
  const blank = new Image(sqlJs, clock).migrate();
  try {
    await file.removeOldDrafts();
    const bytes = await file.read();
    if (!bytes) return new SqliteDatabase(blank, file);
    const stored = new Image(sqlJs, clock, bytes);
    const verdict = examine(stored, blank);
    (verdict === 'ready' ? blank : stored).close();
    if (verdict === 'ready') return new SqliteDatabase(stored, file);
    if (verdict !== 'damaged') {
      return new SqliteDatabase(blank, file, { refusal: describeNewerStore(file.path, verdict) });
    }
    const notice =
      `The store was damaged, and is set aside as ${file.setAside(clock.now())}. ` +
      `Workspaces and statistics start afresh. To get them back, restore ${file.path} from a backup.`;
    return new SqliteDatabase(blank, file, { notice });
  } catch (error) {
    const refusal =
      `Can't use ${file.path} (${messageOf(error)}). It is left untouched and nothing is saved. ` +
      'Make it readable and its folder writable, then restart Turnout.';
    return new SqliteDatabase(blank, file, { refusal });
  }
}
