import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { SetupError } from '../../base/setup-error.ts'
import type { StartConfig } from '../config/keys.ts'
import { expandVariables } from '../config/variables.ts'
import { asVariables, type Credentials, type StartFunction } from './hand-over.ts'

export type Command = Exclude<StartConfig, StartFunction>

/** Where a command runs, and with which variables. `directory` is the config's. */
export function surroundingsOf(
  { cwd: folder = '.', env = {} }: Command,
  directory: string,
  credentials: Credentials,
): { cwd: string; env: NodeJS.ProcessEnv } {
  const cwd = resolve(directory, folder)
  if (!existsSync(cwd)) throw new SetupError(`The folder ${cwd} does not exist. Check "start.cwd".`)
  const handed = { ...process.env, ...asVariables(credentials) }
  const own = Object.entries(env).map(([name, value]) => [name, expandVariables(value, handed, () => '')])
  return { cwd, env: { ...handed, ...Object.fromEntries(own) } }
}
