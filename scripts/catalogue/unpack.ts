import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Downloads an npm package without installing it, and gives its folder, which lasts until the script ends. */
export function unpack(nameAndVersion: string): string {
  const cwd = mkdtempSync(join(tmpdir(), 'catalogue-'));
  process.on('exit', () => rmSync(cwd, { recursive: true, force: true }));
  const tarball = execFileSync('npm', ['pack', '--silent', nameAndVersion], { cwd, encoding: 'utf8' }).trim();
  execFileSync('tar', ['-xzf', tarball], { cwd });
  return join(cwd, 'package');
}
