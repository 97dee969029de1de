import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);

const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  logLevel: 'warning',
  // Its default entry is UMD, whose inner requires break once bundled.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
};

async function writeConfigSchema() {
  const { outputFiles } = await build({ ...forNode, entryPoints: ['src/config/json-schema.ts'], write: false });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, require);
  writeFileSync('dist/config.schema.json', JSON.stringify(module.exports.configJsonSchema(), null, 2));
}

mkdirSync('dist', { recursive: true });
copyFileSync(require.resolve('sql.js/dist/sql-wasm.wasm'), 'dist/sql-wasm.wasm');
await Promise.all([
  build({ ...forNode, entryPoints: { cli: 'src/cli/main.ts' }, outdir: 'dist' }),
  writeConfigSchema(),
]);
