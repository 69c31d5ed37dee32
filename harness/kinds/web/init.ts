import { SetupError } from '../../../base/setup-error.ts'
import type { Site } from '../../site/site.ts'
import {
  type DraftConfig,
  firstClient,
  type InitContext,
  type Learned,
  refuseFlags,
  type TargetFlags,
  userOf,
} from '../init.ts'
import { calibrate } from './calibration.ts'
import { findSteps } from './exploring/after-callback.ts'
import { findClicks } from './exploring/buttons.ts'
import { learnClient } from './exploring/client.ts'
import { describeFacts } from './facts.ts'
import type { Step } from './keys.ts'
import { webSite } from './site.ts'

type Complete = TargetFlags & { loginUrl: string }

async function complete(flags: TargetFlags, { ask }: InitContext): Promise<Complete> {
  if (flags.loginUrl) return { ...flags, loginUrl: flags.loginUrl }
  if (!ask) {
    throw new SetupError(
      'With no terminal to ask on, init needs --login-url, such as http://127.0.0.1:3000/login. Add --start "COMMAND" to have the app started too. For an API or a command-line app, pass --kind api or --kind native.',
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

const briefly = (clicks: string[] = []): string | string[] | undefined => (clicks.length > 1 ? clicks : clicks[0])

/** Finds the way through a login step by step, and then calibrates as a run would. */
async function learn(opened: Site, { loginUrl: url, click: given, signedInUrl }: Complete): Promise<Learned> {
  const steps: Step[] = []
  // biome-ignore lint/suspicious/noThenProperty: the config's key
  const login = { url, click: given, then: steps }
  const site = await webSite(opened, { login, signedIn: { url: signedInUrl }, hasPages: true })
  site.driver.calibrating = true
  login.click ??= await findClicks(site, url)
  await learnClient(site)
  await findSteps(site, steps, signedInUrl)
  const { check, learnedText: text, facts } = await calibrate(site)
  const { client } = site.op
  const written = { ...login, click: briefly(login.click) }
  return {
    keys: {
      client,
      login: steps.length > 0 ? written : { url, click: written.click },
      signedIn: { url: check.url, text },
    },
    findings: [
      describeFacts(facts),
      `Its redirect URI is ${client.redirect_uris[0]}.`,
      ...(steps.length > 0 ? ['A form follows the callback. The steps of "login.then" fill it in.'] : []),
      `A user is signed in when ${check.url ?? 'the page that a login ends on'} shows ${text ? `"${text}"` : 'who they are'}.`,
    ],
  }
}

export const draftWebConfig: DraftConfig = async (given, context) => {
  refuseFlags(given, 'web', 'url', 'scope')
  const flags = await complete(given, context)
  const { start, loginUrl: url, click, audience } = flags
  const readyUrl = URL.parse('/', url)?.href
  return {
    keys: {
      client: firstClient(flags, readyUrl ?? url),
      audience,
      user: userOf(flags),
      start: start === undefined ? undefined : { command: start, readyUrl, cwd: context.cwd },
      login: { url, click },
    },
    url,
    learn: (site) => learn(site, flags),
  }
}
