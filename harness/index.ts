import type { Config } from './config/schema.ts'

export { idTokenClaims, idTokenWithout } from '../suites/edits.ts'
export { accepts, defineRule, refuses } from '../suites/rule.ts'
export type { Config }

/** Gives a gauntlet.config.ts its types. */
export const defineConfig = (config: Config): Config => config
