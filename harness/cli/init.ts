import { existsSync } from 'node:fs'
import { basename, dirname, relative, resolve } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { firstOf } from '../../base/first-of.ts'
import { SetupError } from '../../base/setup-error.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import { oneLine } from '../../reports/plain-text.ts'
import { configText } from '../config/config-text.ts'
import { configsHere, resolveConfig } from '../config/load.ts'
import { inMemory } from '../files/data-file.ts'
import { writeAtomically } from '../files/write-file.ts'
import type { Draft, OwnKeys, TargetFlags } from '../kinds/init.ts'
import { KINDS } from '../kinds/registry.ts'
import { commandLine } from '../process/shell.ts'
import { withSite } from '../site/open-site.ts'
import { Secrets } from '../site/secrets.ts'
import { print, printError, terminal } from './console.ts'
import { interruption } from './interrupt.ts'

interface InitFlags extends TargetFlags {
  config?: string
  force?: boolean
  name?: string
  issuer: string
  listen?: string
  driver?: 'browser' | 'http'
  headed?: boolean
  browser?: string
}

/** Long enough for a person to put the values in their app and start it. */
const WAIT_FOR_APP_S = 300

const isInteractive = Boolean(process.stdin.isTTY && process.stdout.isTTY)

async function ask(question: string): Promise<string> {
  const prompt = createInterface({ input: process.stdin, output: process.stdout })
  try {
    return (await prompt.question(`${question} `)).trim()
  } catch {
    throw new SetupError('Stopped. No config was written.')
  } finally {
    prompt.close()
  }
}

function introduce({ issuer, clientId, clientSecret }: InitFlags): void {
  const { bold, dim } = terminal.colors
  const row = (label: string, value: string, variable: string): string =>
    `  ${label.padEnd(15)}${bold(oneLine(value).padEnd(38))} ${dim(variable)}`
  print(
    'Put these in your app. An app that oidc-gauntlet starts also gets them as the variables on the right.',
    '',
    row('Issuer', issuer, 'OIDC_ISSUER'),
    row('Client ID', clientId, 'OIDC_CLIENT_ID'),
    row('Client secret', clientSecret, 'OIDC_CLIENT_SECRET'),
    '',
  )
}

function configFor(flags: InitFlags, keys: OwnKeys): OwnKeys {
  const { name = basename(resolve('.')) || 'app', issuer, listen, driver } = flags
  return { name, issuer, listen, driver, ...keys }
}

function watch(flags: InitFlags, draft: Draft, file: string, signal: AbortSignal): ReturnType<Draft['learn']> {
  const isStarted = draft.keys.start !== undefined
  const waits = !isStarted && { timeouts: { start: WAIT_FOR_APP_S } }
  const config = inMemory({ ...configFor(flags, draft.keys), ...waits }, 'init')
  const { targets, stateDir } = resolveConfig(config, dirname(file))
  const target = firstOf(targets)
  const { driver = 'browser', headed, browser } = flags
  const onOpReady = (caFile?: string): void => {
    if (caFile) print(`Your app must trust the CA in ${oneLine(caFile)}.`)
    print(
      isStarted
        ? 'Starting your app and watching a login…'
        : `The mock OP is up. Start or restart your app now; waiting for ${oneLine(draft.url)}…`,
    )
  }
  const options = {
    state: new StateFolder(stateDir),
    seed: 0,
    secrets: new Secrets(target),
    driver,
    headed,
    browser,
    signal,
    onOpReady,
  }
  return withSite(target, options, async (site) => {
    for (;;) {
      try {
        return await draft.learn(site)
      } catch (error) {
        if (!(error instanceof SetupError) || !isInteractive || signal.aborted) throw error
        printError(error.message)
        await ask('Press Enter to try again, or Ctrl-C to stop.')
        await site.rp.start()
      }
    }
  })
}

export async function initCommand(given: InitFlags): Promise<number> {
  const file = given.config ?? configsHere()[0] ?? 'gauntlet.config.yaml'
  if (existsSync(file) && !given.force)
    throw new SetupError(`${file} is already there. Pass --force to replace it, or --config for another name.`)
  introduce(given)
  const [kind] = KINDS
  const draftConfig = await kind.init?.()
  if (!draftConfig) throw new SetupError(`init cannot write the config of ${kind.noun}.`)
  const cwd = relative(dirname(file), '.') || undefined
  const draft = await draftConfig(given, { cwd, ask: isInteractive ? ask : undefined })
  const { keys, findings } = await watch(given, draft, file, interruption())
  await writeAtomically(file, configText(configFor(given, keys), file))
  print(
    '',
    ...findings.map((text) => `  ${terminal.mark('pass')} ${oneLine(text)}`),
    '',
    `Wrote ${oneLine(file)}. Next: ${commandLine(['npx', 'oidc-gauntlet', 'run', ...(given.config ? ['--config', file] : [])])}`,
  )
  return 0
}
