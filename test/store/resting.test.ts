import { expect, it, onTestFinished } from 'vitest';
import { systemClock } from '../../src/base/clock.ts';
import { openSqlite } from '../../src/store/sqlite/open-sqlite.ts';
import { StoreFile } from '../../src/store/sqlite/store-file.ts';
import { eventually, temporaryHome } from '../support/harness.ts';

it('loses nothing, saved or not, when an idle database is put away', async () => {
  const file = new StoreFile(temporaryHome().storePath, () => {});
  const database = await openSqlite(file, systemClock, 1);
  onTestFinished(() => database.close());
  const rests = () => eventually(() => expect(database.image.resting).toBeDefined());
  const bump = (options?) =>
    database.transaction((query) => query('UPDATE workspaces SET version = version + 1'), options);

  await bump();
  await rests();
  await bump({ isFleeting: true });
  await rests();
  await Promise.all([bump(), bump()]);
  await rests();
  expect(await database.read('SELECT version FROM workspaces')).toEqual([{ version: 5 }]);
  const reopened = await openSqlite(file, systemClock);
  onTestFinished(() => reopened.close());
  expect(await reopened.read('SELECT version FROM workspaces')).toEqual([{ version: 5 }]);
});
