import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{mock-op,suites,reports,harness,scripts}/**/*.test.ts'],
    exclude: ['scripts/package/**', '**/*.{mutants,slow}.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // More than a small machine has cores, since much of a test's time is spent waiting.
    maxWorkers: 3,
    // The suites start and stop all that they use, and loading oidc-provider and Playwright once saves minutes.
    isolate: false,
  },
})
