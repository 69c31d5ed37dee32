export const DEFAULT_ISSUER = 'http://localhost:9400'

/** Fixed, so that an app can be set up for it before `init` runs. The secret guards nothing: the OP is a mock. */
export const DEFAULT_CLIENT = { id: 'gauntlet', secret: 'a-test-secret-of-at-least-32-bytes' }
