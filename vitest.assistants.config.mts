import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/assistants/**/*.test.ts'],
    // Each test starts an assistant, which takes all that a small machine has.
    fileParallelism: false,
    testTimeout: 240_000,
    reporters: 'verbose',
  },
});
