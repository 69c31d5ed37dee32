import { join } from 'node:path'
import { messageOf, SetupError } from '../../../base/setup-error.ts'
import type { WalletRequest } from '../../../mock-op/wallet/messages.ts'
import { AppClient, quoted } from '../../site/app-client.ts'
import { logTail } from '../../site/connection-problems.ts'
import { ANCHOR_FILE } from '../../site/credential-anchor.ts'
import { showsPersona } from './outcome.ts'
import { paramsOf } from './redirects.ts'
import type { VerifierSite } from './site.ts'
import type { Visit } from './visit.ts'

const STEPS = {
  finding: 'finding the request',
  reading: 'reading the request',
  sending: 'sending the response',
  watching: 'reading the outcome',
}

/** The wallet's part went well, and the verifier did not show an acceptance. */
export class NotTaken extends SetupError {
  readonly request: WalletRequest

  constructor(message: string, request: WalletRequest) {
    super(message)
    this.request = request
  }
}

const failure = ({ rp }: VerifierSite, step: string, cause: string): string =>
  `A valid presentation failed at ${step}: ${cause}${rp.crash ? `\n${rp.crash}` : ''}${logTail(rp.log.tail())}`

export function failedAt(site: VerifierSite, step: keyof typeof STEPS, error: unknown): SetupError {
  site.signal.throwIfAborted()
  return new SetupError(failure(site, STEPS[step], messageOf(error)))
}

export function whyNotTaken(site: VerifierSite, { answer, sight, request, login }: Visit, detail: string): string {
  const { app, op, state, driver } = site
  const anchor = join(state.path, ANCHOR_FILE)
  const trust =
    request.choices.length > 0
      ? `\nThe credential is from ${op.issuer}. The verifier must trust the root in ${anchor}, which a started app gets as OIDC_TRUST_ANCHOR_FILE. "claims" sets the values of claims.`
      : ''
  if (answer && answer.status >= 300) {
    const said = answer.body ? ` and said ${quoted(JSON.stringify(answer.body))}` : ''
    return failure(site, STEPS.sending, `its response_uri answered ${answer.status}${said}.${trust}`)
  }
  if (!('outcome' in app)) return failure(site, 'verifying', `the library did not accept it.${trust}\nSeen: ${detail}`)
  const { approved, refused, url } = app.outcome
  const values = { request: request.params, redirect: paramsOf(answer?.redirectUri), answer: {} }
  const [unfilled] = url
    ? (new AppClient(values, 0).filled(url).match(/\{(?!answer\.)[\w.]+\}/) ??
      /\{answer\.[\w.]+\}/.exec(sight?.summary ?? '') ??
      [])
    : []
  const hints = [
    unfilled &&
      `Nothing has a value for ${unfilled} in "outcome.url". It takes {answer.NAME}, {request.NAME} and {redirect.NAME}.`,
    sight &&
      showsPersona(sight.text, login.persona) &&
      'The claims do show, so compare that text with what is seen below.',
    !url &&
      !answer?.redirectUri &&
      !sight?.isScripted &&
      'The page has no script and the wallet got no redirect, so set "outcome.url" to where the result shows.',
    !driver.browser && sight?.isScripted && 'The page has script, which needs --driver browser.',
  ].filter(Boolean)
  return failure(
    site,
    STEPS.watching,
    `${JSON.stringify(approved)} of "outcome.approved" did not show${refused && sight?.text.includes(refused) ? `, and ${JSON.stringify(refused)} of "outcome.refused" did` : ''}.${hints.length > 0 ? `\n${hints.join(' ')}` : trust}\nSeen: ${detail}`,
  )
}
