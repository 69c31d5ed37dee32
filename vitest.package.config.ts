import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['scripts/package/*.test.ts'],
    globalSetup: 'scripts/package/testing/install.ts',
    testTimeout: 240_000,
    maxWorkers: 2,
  },
})
