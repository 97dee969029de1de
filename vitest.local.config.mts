import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { undici: fileURLToPath(new URL('scripts/undici-dispatchers.cjs', import.meta.url)) } },
  test: {
    include: ['test/local/**/*.test.ts'],
    // A model server takes all that a small machine has.
    fileParallelism: false,
    isolate: false,
    testTimeout: 240_000,
    hookTimeout: 240_000,
    reporters: 'verbose',
  },
});
