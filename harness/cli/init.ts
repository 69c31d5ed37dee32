import { randomInt } from 'node:crypto'
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { isDeepStrictEqual } from 'node:util'
import { firstOf } from '../../base/first-of.ts'
import { SetupError } from '../../base/setup-error.ts'
import type { LookalikeName } from '../../mock-op/lookalikes/names.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import { oneLine } from '../../reports/plain-text.ts'
import { configText } from '../config/config-text.ts'
import { configsHere, resolveConfig, STATE_DIR } from '../config/load.ts'
import { defaultIssuer } from '../config/target.ts'
import { inMemory } from '../files/data-file.ts'
import { writeAtomically } from '../files/write-file.ts'
import { type Draft, type Learned, type OwnKeys, type TargetFlags, TryOtherKeys } from '../kinds/init.ts'
import { KINDS } from '../kinds/registry.ts'
import { commandLine } from '../process/shell.ts'
import { ANCHOR_FILE } from '../site/credential-anchor.ts'
import { likelySetting } from '../site/missing-paths.ts'
import { withSite } from '../site/open-site.ts'
import { Secrets } from '../site/secrets.ts'
import { print, printError, terminal } from './console.ts'
import { interruption } from './interrupt.ts'

interface InitFlags extends TargetFlags {
  config?: string
  force?: boolean
  name?: string
  kind: string
  provider?: LookalikeName
  issuer?: string
  listen?: string
  driver?: 'browser' | 'http'
  headed?: boolean
  browser?: string
}

/** Each is a start of the app. */
const MAX_TRIES = 5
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

function introduce(flags: InitFlags, { issuer, audience }: OwnKeys, { hasNoClient }: Draft, file: string): void {
  const { clientId, clientSecret } = hasNoClient ? { clientId: '', clientSecret: '' } : flags
  const root = hasNoClient && join(dirname(file), STATE_DIR, ANCHOR_FILE)
  const { bold, dim } = terminal.colors
  const row = (label: string, value: unknown, variable: string): string[] =>
    value ? [`  ${label.padEnd(15)}${bold(oneLine(String(value)).padEnd(38))} ${dim(variable)}`] : []
  print(
    'Put these in your app. An app that oidc-gauntlet starts also gets them as the variables on the right.',
    '',
    ...row('Issuer', issuer, 'OIDC_ISSUER'),
    ...row('Client ID', clientId, 'OIDC_CLIENT_ID'),
    ...row('Client secret', clientSecret, 'OIDC_CLIENT_SECRET'),
    ...row('Trust anchor', root, 'OIDC_TRUST_ANCHOR_FILE'),
    ...row('Audience', audience, 'OIDC_AUDIENCE'),
    '',
  )
}

function firstConfig(flags: InitFlags, { keys }: Draft): OwnKeys {
  const {
    name = basename(resolve('.')) || 'app',
    kind,
    provider,
    issuer = defaultIssuer(provider),
    listen,
    driver,
  } = flags
  return { name, kind: kind === KINDS[0].name ? undefined : kind, provider, issuer, listen, driver, ...keys }
}

const changesOf = (keys: OwnKeys, config: OwnKeys): OwnKeys =>
  Object.fromEntries(Object.entries(keys).filter(([key, value]) => value && !isDeepStrictEqual(value, config[key])))

/** Throws `TryOtherKeys` when the app turns out to be written for another OP than the config's. */
async function watch(
  flags: InitFlags,
  draft: Draft,
  config: OwnKeys,
  file: string,
  signal: AbortSignal,
): Promise<Learned> {
  const isStarted = config.start !== undefined
  const waits = !isStarted && { timeouts: { start: WAIT_FOR_APP_S } }
  const { targets, stateDir } = resolveConfig(inMemory({ ...config, ...waits }, 'init'), dirname(file))
  const target = firstOf(targets)
  const { driver = 'browser', headed, browser } = flags
  let events = (): OpEvent[] => []
  const onOpReady = (op: MockOp, caFile?: string): void => {
    events = () => op.sharedLog.since()
    if (caFile && !isStarted) print(`Your app must trust the CA in ${oneLine(caFile)}.`)
    print(
      isStarted
        ? 'Starting your app and watching it…'
        : `The mock OP is up. Start or restart your app now; waiting for ${oneLine(draft.url ?? '')}…`,
    )
  }
  const withOtherOp = (error: unknown): unknown => {
    const keys = changesOf({ ...likelySetting(target.issuer, events()) }, config)
    const mayHelp = error instanceof SetupError && !signal.aborted && Object.keys(keys).length > 0
    return mayHelp ? new TryOtherKeys(error.message, keys) : error
  }
  const secrets = new Secrets(target)
  const options = {
    state: new StateFolder(stateDir),
    seed: randomInt(2 ** 31),
    secrets,
    headed,
    browser,
    signal,
    onOpReady,
  }
  return withSite(target, { ...options, driver: target.fixedDriver ?? driver }, async (site) => {
    for (;;) {
      try {
        return await draft.learn(site, config)
      } catch (error) {
        const mayRepeat = error instanceof SetupError && !(withOtherOp(error) instanceof TryOtherKeys)
        if (!mayRepeat || !isInteractive || signal.aborted) throw error
        printError(error.message)
        await ask('Press Enter to try again, or Ctrl-C to stop.')
        await site.rp.start()
      }
    }
  }).catch((error) => {
    throw withOtherOp(error)
  })
}

async function learnConfig(flags: InitFlags, draft: Draft, file: string): Promise<Learned> {
  const signal = interruption()
  let config = firstConfig(flags, draft)
  const firstIssuer = config.issuer
  introduce(flags, config, draft, file)
  for (let tries = 1; ; tries++) {
    try {
      const { keys, findings } = await watch(flags, draft, config, file, signal)
      const moved = config.issuer === firstIssuer ? [] : [`Its issuer is ${config.issuer}, and not the one above.`]
      return { keys: { ...config, ...keys }, findings: [...moved, ...findings] }
    } catch (error) {
      if (!(error instanceof TryOtherKeys) || tries === MAX_TRIES) throw error
      const changes = Object.entries(error.keys).map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
      const seen = firstOf(error.message.split('\n')).replace(/^A valid login failed[^:]*: the/, 'The')
      print(oneLine(seen), oneLine(`Trying again with ${changes.join(' and ')}.`), '')
      config = { ...config, ...error.keys }
    }
  }
}

export async function initCommand(given: InitFlags): Promise<number> {
  const file = given.config ?? configsHere()[0] ?? 'gauntlet.config.yaml'
  if (existsSync(file) && !given.force)
    throw new SetupError(`${file} is already there. Pass --force to replace it, or --config for another name.`)
  const draftConfig = await KINDS.find(({ name }) => name === given.kind)?.init?.()
  if (!draftConfig) {
    const kinds = KINDS.filter(({ init }) => init).map(({ name }) => name)
    throw new SetupError(
      `--kind must be one of ${kinds.join(', ')}. For the other kinds, the README links to a config to copy.`,
    )
  }
  const cwd = relative(dirname(file), '.') || undefined
  const draft = await draftConfig(given, { cwd, ask: isInteractive ? ask : undefined })
  const { keys, findings } = await learnConfig(given, draft, file)
  await writeAtomically(file, configText(keys, file))
  print(
    '',
    ...findings.map((text) => `  ${terminal.mark('pass')} ${oneLine(text)}`),
    '',
    `Wrote ${oneLine(file)}. Next: ${commandLine(['npx', 'oidc-gauntlet', 'run', ...(given.config ? ['--config', file] : [])])}`,
  )
  return 0
}
