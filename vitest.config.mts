import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These install third-party programs and have their own commands.
    exclude: ['test/editor/**', 'test/assistants/**'],
    testTimeout: 30_000,
    hookTimeout: 30_000,
  },
});
