import { vi } from 'vitest'

/** The RP reads discovery as it starts, so it comes up only once a run has the OP up. Then it stays up. */
export async function whileRunning({ start, ...config }, use, more = {}) {
  const credentials = {
    issuer: config.issuer,
    clientId: config.client.client_id,
    clientSecret: config.client.client_secret,
    ...more,
  }
  const starting = vi.waitFor(() => start(credentials), { timeout: 30_000 })
  try {
    return await use(config)
  } finally {
    await (await starting)()
  }
}
