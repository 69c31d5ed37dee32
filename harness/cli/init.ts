import { existsSync } from 'node:fs'
import { basename, dirname, relative, resolve } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { SetupError } from '../../base/setup-error.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import { oneLine } from '../../reports/plain-text.ts'
import { configText } from '../config/config-text.ts'
import { configsHere, resolveConfig } from '../config/load.ts'
import type { Config } from '../config/schema.ts'
import type { Target } from '../config/target.ts'
import { inMemory } from '../files/data-file.ts'
import { writeAtomically } from '../files/write-file.ts'
import { describeFacts } from '../kinds/web/facts.ts'
import { type Learned, learn } from '../kinds/web/learn.ts'
import { commandLine } from '../process/shell.ts'
import { withSite } from '../site/open-site.ts'
import { Secrets } from '../site/secrets.ts'
import { print, printError, terminal } from './console.ts'
import { interruption } from './interrupt.ts'

interface InitFlags {
  config?: string
  force?: boolean
  name?: string
  issuer: string
  listen?: string
  clientId: string
  clientSecret: string
  start?: string
  loginUrl?: string
  click?: string[]
  signedInUrl?: string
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

async function complete(flags: InitFlags): Promise<InitFlags & { loginUrl: string }> {
  if (flags.loginUrl) return { ...flags, loginUrl: flags.loginUrl }
  if (!isInteractive) {
    throw new SetupError(
      'With no terminal to ask on, init needs --login-url, such as http://127.0.0.1:3000/login. Add --start "COMMAND" to have the app started too.',
    )
  }
  const start =
    flags.start ??
    ((await ask('Which command starts your app? Leave it empty to start the app yourself:')) || undefined)
  let loginUrl = ''
  while (!/^https?:\/\/\S+$/.test(loginUrl) || !URL.canParse(loginUrl))
    loginUrl = await ask('Which URL starts a login, or has the sign-in button? (http://...)')
  return { ...flags, start, loginUrl }
}

function configFor(flags: InitFlags & { loginUrl: string }, file: string, learned?: Learned): Config {
  const {
    name = basename(resolve('.')) || 'app',
    issuer,
    listen,
    clientId,
    clientSecret,
    start,
    loginUrl,
    driver,
  } = flags
  const click = learned?.click ?? flags.click
  const readyUrl = URL.parse('/', loginUrl)?.href
  return {
    ...{ name, issuer, listen, driver },
    client: learned?.client ?? {
      client_id: clientId,
      client_secret: clientSecret,
      redirect_uris: [readyUrl ?? loginUrl],
    },
    start:
      start === undefined ? undefined : { command: start, readyUrl, cwd: relative(dirname(file), '.') || undefined },
    login: { url: loginUrl, click: Array.isArray(click) && click.length === 1 ? click[0] : click },
    signedIn: learned?.signedIn ?? { url: flags.signedInUrl },
  } as Config
}

function watch(flags: InitFlags & { loginUrl: string }, file: string, signal: AbortSignal): Promise<Learned> {
  const waits = flags.start === undefined && { timeouts: { start: WAIT_FOR_APP_S } }
  const { targets, stateDir } = resolveConfig(inMemory({ ...configFor(flags, file), ...waits }, 'init'), dirname(file))
  const target = targets[0] as Target
  const { driver = 'browser', headed, browser } = flags
  const onOpReady = (caFile?: string): void => {
    if (caFile) print(`Your app must trust the CA in ${oneLine(caFile)}.`)
    print(
      flags.start
        ? 'Starting your app and watching a login…'
        : `The mock OP is up. Start or restart your app now; waiting for ${oneLine(flags.loginUrl)}…`,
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
        return await learn(site)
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
  const flags = await complete(given)
  const learned = await watch(flags, file, interruption())
  await writeAtomically(file, configText(configFor(flags, file, learned), file))
  const { client, signedIn, facts } = learned
  const done = (text: string): string => `  ${terminal.mark('pass')} ${oneLine(text)}`
  print(
    '',
    done(describeFacts(facts)),
    done(`Its redirect URI is ${client.redirect_uris[0]}.`),
    done(
      `A user is signed in when ${signedIn.url ?? 'the page that a login ends on'} shows ${signedIn.text ? `"${signedIn.text}"` : 'who they are'}.`,
    ),
    '',
    `Wrote ${oneLine(file)}. Next: ${commandLine(['npx', 'oidc-gauntlet', 'run', ...(given.config ? ['--config', file] : [])])}`,
  )
  return 0
}
