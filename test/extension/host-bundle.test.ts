import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** esbuild heads each bundled file with a comment that holds its path. */
function packagesIn(bundle) {
  const headings = readFileSync(bundle, 'utf8').matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm);
  return [...new Set([...headings].map(([, name]) => name))];
}

test('the heavy packages load in workers, never on the thread that all extensions share', () => {
  expect(packagesIn('dist/worker.js')).toContain('undici');
  expect(packagesIn('dist/sqlite-thread.js')).toContain('sql.js');
  expect(packagesIn('dist/extension.js')).not.toContain('undici');
});

test.each(['extension.js', 'worker.js', 'cli.js', 'index.cjs'])(
  '%s leaves SQLite to its own thread, so that a save stalls no stream',
  (bundle) => {
    expect(packagesIn(`dist/${bundle}`)).not.toContain('sql.js');
  },
);
