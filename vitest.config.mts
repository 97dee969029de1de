import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { undici: fileURLToPath(new URL('scripts/undici-dispatchers.cjs', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    // These install third-party programs and have their own commands.
    exclude: ['test/editor/**', 'test/assistants/**', 'test/local/**'],
    // No test mocks a module, and loading the proxy afresh for each file would take longer than the tests.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
