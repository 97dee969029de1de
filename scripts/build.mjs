import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { buildLibrary } from './build-library.mjs';
import { thirdPartyNotices } from './third-party-notices.mjs';

const require = createRequire(import.meta.url);

/** Inline, so that the next plain build leaves no map behind to be packed. */
const sourcemap = process.argv.includes('--source-maps') && 'inline';

/** Large packages that a start may not need. Each gets a file of its own, read only when it is first used. */
const SET_APART = {
  '@aws-sdk/credential-provider-node': 'aws-credentials',
  aws4fetch: 'aws-signature',
  'google-auth-library': 'google-auth',
  openai: 'openai',
  pg: 'pg',
  'toml-eslint-parser': 'toml',
  yaml: 'yaml',
};

const CATALOGUE = 'src/providers/catalogue/bundled-catalogue.json';

const pointAtPackages = {
  name: 'point-at-packages',
  setup(builder) {
    builder.onResolve({ filter: new RegExp(`^(${Object.keys(SET_APART).join('|')})$`) }, ({ path }) => ({
      path: `./packages/${SET_APART[path]}.js`,
      external: true,
    }));
    builder.onResolve({ filter: /\/bundled-catalogue\.json$/ }, () => ({
      path: './packages/catalogue.json',
      external: true,
    }));
  },
};

const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  logLevel: 'warning',
  metafile: true,
  sourcemap,
  plugins: [pointAtPackages],
  // Loading a package through `import()` would start Node's other module loader.
  supported: { 'dynamic-import': false },
  alias: {
    // Its default entry is UMD, whose inner requires break once bundled.
    'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
    undici: './scripts/undici-dispatchers.cjs',
  },
};

const forWebview = {
  bundle: true,
  target: 'es2022',
  format: 'iife',
  minify: true,
  logLevel: 'warning',
  metafile: true,
  sourcemap,
  loader: { '.ttf': 'file', '.svg': 'copy' },
  assetNames: '[name]',
};

async function writeConfigSchema() {
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: ['src/config/schema/json-schema.ts'],
    write: false,
  });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, require);
  writeFileSync('dist/config.schema.json', JSON.stringify(module.exports.configJsonSchema(), null, 2));
}

/** esbuild leaves comments as they are, and one character outside ASCII doubles the memory that V8 keeps a script in. */
function escapeToAscii(path) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

mkdirSync('dist/packages', { recursive: true });
copyFileSync(CATALOGUE, 'dist/packages/catalogue.json');
copyFileSync(require.resolve('sql.js/dist/sql-wasm.wasm'), 'dist/sql-wasm.wasm');
await writeConfigSchema();
const bundles = await Promise.all([
  buildLibrary(forNode),
  build({
    ...forNode,
    plugins: [],
    entryPoints: Object.entries(SET_APART).map(([name, out]) => ({ in: name, out })),
    outdir: 'dist/packages',
    minifyWhitespace: true,
  }),
  build({ ...forNode, entryPoints: { 'sqlite-thread': 'src/store/sqlite/thread-main.ts' }, outdir: 'dist' }),
  build({ ...forNode, entryPoints: { cli: 'src/cli/main.ts' }, outdir: 'dist' }),
  build({ ...forNode, entryPoints: { worker: 'src/extension/proxy/worker-main.ts' }, outdir: 'dist' }),
  build({
    ...forNode,
    entryPoints: {
      extension: 'src/extension/main.ts',
      uninstall: 'src/extension/lifetime/uninstall-main.ts',
    },
    outdir: 'dist',
    external: ['vscode'],
  }),
  build({
    ...forWebview,
    entryPoints: {
      tree: 'webview-ui/tree-main.ts',
      activity: 'webview-ui/activity-main.ts',
      browser: 'webview-ui/browser-main.ts',
      favicon: 'webview-ui/browser/favicon.svg',
    },
    outdir: 'dist/webview',
  }),
]);
for (const name of ['cli', 'worker', 'extension']) escapeToAscii(`dist/${name}.js`);
writeFileSync('dist/third-party-notices.txt', thirdPartyNotices(bundles));
