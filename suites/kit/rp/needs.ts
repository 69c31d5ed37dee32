import { needOf } from '../needs.ts'
import type { Need } from './rules.ts'
import type { Action, RpFacts } from './stage.ts'

export {
  encryption,
  keyPair,
  mac,
  mayRead,
  readsAfresh,
  registers,
  restart,
  secret,
  signed,
  signingAlg,
} from '../needs.ts'

export const need = needOf<RpFacts>

export const sends = (name: string): Need =>
  need(({ request }) => request[name], `Applies when the RP sends ${name} in its authorization request.`)

export const receives = (name: string): Need =>
  need(({ responseParams }) => responseParams.includes(name), `Applies when the authorization response holds ${name}.`)

export const tokenEndpoint = need(({ clientAuth }) => clientAuth, 'Applies when the RP redeems a code.')

export const userinfo = need(({ callsUserinfo }) => callsUserinfo, 'Applies when the RP calls UserInfo.')

const LIBRARY_FUNCTIONS: Record<Action, string> = { refresh: 'refresh', logout: 'startLogout' }

export const action =
  (name: Action): Need =>
  ({ actions, hasPages, isOneShot }) => {
    if (actions.includes(name)) return undefined
    return hasPages || isOneShot
      ? `Applies when the config has "${name}".`
      : `Applies when the library has ${LIBRARY_FUNCTIONS[name]}.`
  }

export const webApp = need(({ hasPages }) => hasPages, 'Applies to a web app, which has cookies and pages.')

export const fapi1 = need(({ features }) => features.fapi === 'fapi1', 'Applies with --profile fapi1.')
export const fapi2 = need(({ features }) => features.fapi === 'fapi2', 'Applies with --profile fapi2.')
export const anyFapi = need(({ features }) => features.fapi, 'Applies with --profile fapi1 or fapi2.')

export const ciba = need(({ features }) => features.ciba, 'Applies to a target with "kind: ciba".')

export const cibaMode = (mode: 'poll' | 'ping'): Need =>
  need(({ features }) => features.ciba === mode, `Applies to a CIBA client in ${mode} mode.`)

export const federated = need(({ features }) => features.federation, 'Applies when the config has "federation".')

export const registering = (way: 'automatic' | 'explicit'): Need =>
  need(({ features }) => features.federation === way, `Applies with "federation: ${way}".`)

/** A changed statement must reach the RP, whatever it has cached. */
export const resolvesAfresh = need(
  ({ takesIssuer, restartable }) => takesIssuer || restartable,
  'Applies when "login.url" holds {issuer}, or the config has "start".',
)

export const twoProviders = need(
  ({ features }) => features.secondProvider,
  'Applies when the config has "secondLogin".',
)

export const NEEDS_ANOTHER_USER = 'It takes another user than the one that "user" names in the config.'

export const anyUser: Need = ({ policy, namesSub }) => {
  if (namesSub) return 'It takes another sub than the one that the request names.'
  return policy.user ? NEEDS_ANOTHER_USER : undefined
}
