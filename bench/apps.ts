import { execSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('.', import.meta.resolve('oidc-gauntlet/package.json')))

export interface App {
  folder: string
  build?: string
  /** What a plain script clicks to log in. */
  click?: string
  /** The page that it loads afterwards. Without it, the session is only in the page on which the login ends. */
  mePath?: string
  /** Script draws its text. */
  isSinglePage?: boolean
}

const INSTALL = 'npm ci --prefer-offline --no-audit --no-fund'

export const APPS = {
  noScript: { folder: 'examples/openid-client', mePath: '/me' },
  hydrating: { folder: 'bench/apps/next', build: `${INSTALL} && npx next build`, mePath: '/' },
  laxSinglePage: { folder: 'examples/oidc-client-ts', build: INSTALL, mePath: '/', isSinglePage: true },
  strictSinglePage: { folder: 'examples/auth0-spa-js', build: INSTALL, click: 'text=Sign in', isSinglePage: true },
  reference: { folder: 'bench/apps/reference', mePath: '/me' },
} satisfies Record<string, App>

export const configOf = ({ folder }: App): string => join(ROOT, folder, 'gauntlet.config.yaml')

export function build({ folder, build: command }: App): void {
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
  if (command) execSync(command, { cwd: join(ROOT, folder), env, stdio: 'pipe' })
}

/** Picks the habit of the reference app for each process that is started from now on. */
export function setHabit(habit: 'strict' | 'lax' | 'idle-timer'): void {
  process.env.HABIT = habit
}
