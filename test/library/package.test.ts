// The built library, as a program that depends on it sees it. A package can import itself by name.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';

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
