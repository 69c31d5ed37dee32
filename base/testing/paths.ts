import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

// Shared by all tests, which saves making RSA keys for each.
export const STATE = `${ROOT}node_modules/.cache/oidc-gauntlet-state`
