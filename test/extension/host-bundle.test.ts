import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** esbuild heads each bundled file with a comment that holds its path. */
function packagesIn(bundle) {
  const headings = readFileSync(bundle, 'utf8').matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm);
  return [...new Set([...headings].map(([, name]) => name))];
}

test('the heavy packages load in the worker, never on the thread that all extensions share', () => {
  for (const name of ['undici', 'sql.js']) {
    expect(packagesIn('dist/worker.js')).toContain(name);
    expect(packagesIn('dist/extension.js')).not.toContain(name);
  }
});
