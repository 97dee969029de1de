import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { watchConfigFile } from '../../src/config/file/watch.ts';
import { eventually, temporaryHome } from '../support/harness.ts';

/** Resolves after the first call, which reports the file as it was found. */
async function watched(path: string) {
  const onChange = vi.fn();
  onTestFinished(watchConfigFile(path, onChange));
  await eventually(() => expect(onChange).toHaveBeenCalled());
  return onChange.mockClear();
}

describe('watching the config sees', () => {
  it('each save by rename', async () => {
    const { configPath } = temporaryHome();
    writeFileSync(configPath, '1');
    const onChange = await watched(configPath);
    for (const text of ['2', '3']) {
      writeFileSync(`${configPath}.new`, text);
      renameSync(`${configPath}.new`, configPath);
      await eventually(() => expect(onChange).toHaveBeenCalled());
      onChange.mockClear();
    }
  });

  it.skipIf(process.platform === 'win32')('a change to the file that a link points at', async () => {
    const [link, target] = [temporaryHome().configPath, temporaryHome().configPath];
    writeFileSync(target, '1');
    symlinkSync(target, link);
    const onChange = await watched(link);
    writeFileSync(target, '22');
    await eventually(() => expect(onChange).toHaveBeenCalled());
  });

  it('a file whose folder is made later', async () => {
    const path = join(temporaryHome().dir, 'later', 'config.jsonc');
    const onChange = await watched(path);
    mkdirSync(dirname(path));
    writeFileSync(path, '1');
    await eventually(() => expect(onChange).toHaveBeenCalled());
  });
});
