import { SetupError } from '../../../base/setup-error.ts'
import type { DraftConfig, InitContext, OwnKeys, TargetFlags } from '../init.ts'
import { describeFacts } from './facts.ts'
import { type Learned, learn } from './learn.ts'

type Complete = TargetFlags & { loginUrl: string }

async function complete(flags: TargetFlags, { ask }: InitContext): Promise<Complete> {
  if (flags.loginUrl) return { ...flags, loginUrl: flags.loginUrl }
  if (!ask) {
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

function keysFor(flags: Complete, { cwd }: InitContext, learned?: Learned): OwnKeys {
  const { clientId, clientSecret, start, loginUrl } = flags
  const click = learned?.click ?? flags.click
  const readyUrl = URL.parse('/', loginUrl)?.href
  return {
    client: learned?.client ?? {
      client_id: clientId,
      client_secret: clientSecret,
      redirect_uris: [readyUrl ?? loginUrl],
    },
    start: start === undefined ? undefined : { command: start, readyUrl, cwd },
    login: { url: loginUrl, click: Array.isArray(click) && click.length === 1 ? click[0] : click },
    signedIn: learned?.signedIn ?? { url: flags.signedInUrl },
  }
}

const findingsOf = ({ client, signedIn, facts }: Learned): string[] => [
  describeFacts(facts),
  `Its redirect URI is ${client.redirect_uris[0]}.`,
  `A user is signed in when ${signedIn.url ?? 'the page that a login ends on'} shows ${signedIn.text ? `"${signedIn.text}"` : 'who they are'}.`,
]

export const draftWebConfig: DraftConfig = async (given, context) => {
  const flags = await complete(given, context)
  const { loginUrl: url, click, signedInUrl } = flags
  const login = { url, click }
  return {
    keys: keysFor(flags, context),
    url,
    async learn(site) {
      const learned = await learn(site, login, { url: signedInUrl })
      return { keys: keysFor(flags, context, learned), findings: findingsOf(learned) }
    },
  }
}
