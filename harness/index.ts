import type { Result } from '../reports/result.ts'
import type { Config, ProviderConfig } from './config/schema.ts'
import type { RunOptions } from './engine/checked-run.ts'
import type { Provider } from './serve/standalone-op.ts'

export { exitCodeOf } from '../reports/outcome.ts'
export { idTokenClaims, idTokenWithout } from '../suites/kit/defects/edits.ts'
export { accepts, defineRule, refuses } from '../suites/kit/rp/rules.ts'
export type { Config, Provider, ProviderConfig, Result, RunOptions }

// The harness is loaded only when it is used, since every config file imports this module.

/** Gives a gauntlet.config.ts its types. */
export const defineConfig = (config: Config): Config => config

/** Scores the targets of a config, or of the config file at a path. It throws for a bad config, and not for a bad RP. */
export async function run(config: Config | string, options: RunOptions = {}): Promise<Result> {
  const { loaded, prepare } = await import('./engine/checked-run.ts')
  return prepare(await loaded(config, options), options).execute()
}

/** Starts the mock OP alone. */
export async function startProvider(config: ProviderConfig): Promise<Provider> {
  const [{ resolveProvider }, { StandaloneOp }] = await Promise.all([
    import('./config/load.ts'),
    import('./serve/standalone-op.ts'),
  ])
  const { target, stateDir } = resolveProvider(config)
  const op = await StandaloneOp.start(target, { stateDir })
  return { issuer: op.issuer, caFile: op.caFile, login: (choice) => op.login(choice), stop: () => op.stop() }
}
