// The built library, as a program that depends on it sees it. A package can import itself by name.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { dependencies } from '../../package.json';

const PROGRAM = 'test/library/typed-program.mts';

const runNode = async (...args) => (await promisify(execFile)(process.execPath, args, { env: {} })).stdout;

describe('the built library', () => {
  it('runs the example, which then exits by itself', async () => {
    expect(await runNode('examples/failover.mjs')).toMatch(
      /^flaky\/demo-flaky answered.*steady\/demo-steady took over/s,
    );
  });

  it('exports the same few things to ESM and CommonJS', async () => {
    const program = `import('turnout-llm').then((esm) => {
      const cjs = require('turnout-llm');
      console.log(Object.keys(cjs).filter((name) => esm[name] === cjs[name]).sort().join(' '));
    })`;
    expect((await runNode('-e', program)).trim()).toBe(
      'BatchError FallbackError ProviderError RoutingError ValidationError createProvider createRouter serve',
    );
  });

  it('installs just the packages that its declarations name, since the rest are bundled', () => {
    const files = readdirSync('dist/types', { recursive: true }).filter((name) => name.endsWith('.d.ts'));
    const text = files.map((name) => readFileSync(join('dist/types', name), 'utf8')).join('\n');
    const named = [...text.matchAll(/(?:from |import\()['"](?!\.|node:)([^'"]+)/g)].map(([, name]) => name);
    expect(new Set(named)).toEqual(new Set(Object.keys(dependencies)));
  });

  it('has declarations that a strict program type-checks against, and the program runs', async () => {
    const tsc = 'node_modules/typescript/bin/tsc';
    const flags = '--ignoreConfig --noEmit --strict --module nodenext --target es2022 --types node'.split(
      ' ',
    );
    await runNode(tsc, ...flags, PROGRAM);
    const { outputFiles } = await build({ entryPoints: [PROGRAM], format: 'esm', write: false });
    expect(await runNode('--input-type=module', '-e', outputFiles[0].text)).toBe('All steps passed.\n');
  });
});
