import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{mock-op,suites,reports,harness,scripts}/**/*.test.ts'],
    exclude: ['scripts/package/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // The suites start and stop all that they use, and loading oidc-provider and Playwright once saves minutes.
    isolate: false,
  },
})
