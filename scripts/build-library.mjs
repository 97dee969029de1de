import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const RELATIVE_IMPORT = /(?:from |import\()['"](\.[^'"]+)['"]/g;

/** The compiler declares every module. Only those that the public types reach are shipped. */
function copyReachable(from, to) {
  const files = new Set(['index.d.ts']);
  for (const file of files) {
    cpSync(join(from, file), join(to, file));
    for (const [, specifier] of readFileSync(join(from, file), 'utf8').matchAll(RELATIVE_IMPORT)) {
      files.add(join(dirname(file), `${specifier}.d.ts`));
    }
  }
}

async function writeDeclarations() {
  const manifest = require.resolve('typescript/package.json');
  const tsc = join(dirname(manifest), require(manifest).bin.tsc);
  const scratch = mkdtempSync(join(tmpdir(), 'turnout-types-'));
  try {
    await promisify(execFile)(process.execPath, [
      tsc,
      '--project',
      'tsconfig.library.json',
      '--outDir',
      scratch,
    ]);
    rmSync('dist/types', { recursive: true, force: true });
    copyReachable(join(scratch, 'src'), 'dist/types');
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  writeFileSync('dist/index.d.mts', "export * from './types/index.js';\n");
}

/** The ES module only passes on the CommonJS one, so `instanceof` holds in a program that loads both. */
export async function buildLibrary(forNode) {
  const [bundle] = await Promise.all([
    build({ ...forNode, entryPoints: ['src/index.ts'], outfile: 'dist/index.cjs' }),
    writeDeclarations(),
  ]);
  writeFileSync('dist/index.mjs', "export * from './index.cjs';\n");
  return bundle;
}
