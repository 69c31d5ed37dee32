import type { Fault, JwtDraft } from '../../../../mock-op/messages/messages.ts'
import { opUrl, ROUTES } from '../../../../mock-op/provider/urls.ts'
import { accepted, isGatewayError, rejected, seemsAccepted, unknown } from '../../outcome.ts'
import { NEEDS_ANOTHER_USER } from '../needs.ts'
import { bySession, eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'
import { validLogin } from './request.ts'

/** Tells the RP of a logout, under the login's fault or under the one given. Returns the status, where the RP answers one. */
export type Notify = (stage: Stage, visitor: Visitor, fault?: Fault) => Promise<number | undefined>

export const stillIn = async (visitor: Visitor): Promise<boolean> => (await visitor.session()).signedIn

const READINGS = 4

/** One acceptance decides, so a page that fails by chance must not pass for a session that has ended. */
export async function isOutForGood(visitor: Visitor): Promise<boolean> {
  for (let reading = 0; reading < READINGS; reading++) if (await stillIn(visitor)) return false
  return true
}

export const byBackChannel: Notify = async ({ op }, { login }, fault) => {
  const status = await op.sendLogoutToken(login, fault).catch((error) => {
    throw new Error(`The RP did not answer the logout token: ${error.message}.`)
  })
  if (isGatewayError(status))
    throw new Error(`The logout token got a ${status}, as from a proxy for an RP that is down.`)
  return status
}

export const byFrontChannel: Notify = async ({ op }, visitor, fault) => {
  const { login } = visitor
  const own = login.fault
  login.fault = fault ?? own
  try {
    await visitor.open(opUrl(op.issuer, ROUTES.frontChannelLogout))
  } finally {
    login.fault = own
  }
  return undefined
}

export const byUser: Notify = (_stage, visitor) => visitor.perform('logout').then(() => undefined)

/** The session must be gone, and another user's must not. With `everywhere`, so must the user's other session. */
export const endsSession =
  (notify: Notify, { everywhere = false } = {}): Scenario =>
  async (stage) => {
    const bystander = stage.rp.policy.user ? undefined : await validLogin(stage)
    const visitor = await validLogin(stage, stage.fault)
    const elsewhere = everywhere ? await validLogin(stage, {}, visitor.login.persona) : undefined
    const status = await notify(stage, visitor)
    if (await stillIn(visitor))
      return rejected(`The user is still signed in${status ? `, after the RP answered ${status}` : ''}.`)
    if (status !== undefined && status !== 200 && status !== 204)
      return rejected(`The session ended, and the RP answered ${status}, not 200.`)
    if (elsewhere && (await stillIn(elsewhere)))
      return rejected("The user's session in another browser is still there.")
    if (!bystander)
      return { skip: `The session is gone. Whether only that one is cannot be seen. ${NEEDS_ANOTHER_USER}` }
    if (!(await stillIn(bystander))) return rejected("Another user's session ended too.")
    return seemsAccepted("The session is gone, and another user's is not.")
  }

/** An RP that ignores every logout would refuse this one too, so a valid one must work afterwards. */
export const keepsSession =
  (notify: Notify): Scenario =>
  async (stage) => {
    const visitor = await validLogin(stage, stage.fault)
    const status = await notify(stage, visitor)
    if (await isOutForGood(visitor))
      return accepted(`The RP ended the session${status ? `, and answered ${status}` : ''}.`)
    if (status !== undefined && status !== 400)
      return {
        ...seemsAccepted(`The RP kept the session, and answered ${status} where the spec requires 400.`),
        answerOnly: true,
      }
    await notify(stage, visitor, {})
    if (await stillIn(visitor))
      return unknown('The RP keeps the session after a valid logout too, so keeping it proves nothing.')
    return rejected(`The RP ${status ? 'answered 400 and ' : ''}kept the session, and then ended it on a valid logout.`)
  }

/** A token for one session must leave the user's other one. */
export const sparesOtherSession: Scenario = async (stage) => {
  const visitor = await validLogin(stage, stage.fault)
  const elsewhere = await validLogin(stage, {}, visitor.login.persona)
  if (!(await stillIn(visitor))) return { skip: 'Applies when the RP lets a user have two sessions.' }
  await byBackChannel(stage, visitor)
  if (await stillIn(visitor)) return { skip: 'Applies when a valid logout token ends the session.' }
  return (await stillIn(elsewhere))
    ? accepted("The session is gone, and the user's other one is not.")
    : rejected("The user's session in another browser ended too.")
}

/** Times in tokens are whole seconds, and an RP may end only the sessions that began before iat. */
const NEXT_SECOND_MS = 1100

export const ignoresReplay: Scenario = async (stage) => {
  let first: JwtDraft | undefined
  const once: Fault = {
    async logoutToken(draft, context) {
      first ??= await stage.fault.logoutToken?.(draft, context)
      return first ?? draft
    },
  }
  const earlier = await validLogin(stage)
  await byBackChannel(stage, earlier, once)
  if (await stillIn(earlier)) return { skip: 'Applies when a logout token with no sid ends the session.' }
  await stage.wait(NEXT_SECOND_MS)
  const visitor = await validLogin(stage, stage.fault, earlier.login.persona)
  await byBackChannel(stage, visitor, once)
  if (await isOutForGood(visitor)) return accepted('The same token ended the new session too.')
  await byBackChannel(stage, visitor)
  return (await stillIn(visitor))
    ? unknown('A new token does not end the new session either.')
    : rejected('The new session outlived the old token, and ended on a new one.')
}

export const asksOpToLogOut: Scenario = async (stage) => {
  const visitor = await validLogin(stage)
  await visitor.perform('logout')
  const [request] = eventsAt(visitor, 'end-session')
  if (!request)
    return rejected('The RP never sent the browser to the end_session_endpoint, so the user stays signed in at the OP.')
  if (request.error) return rejected(`The OP refused the logout request with ${request.error}.`)
  return request.params.id_token_hint
    ? accepted('The RP sent a valid logout request with an id_token_hint.')
    : rejected('The logout request has no id_token_hint.')
}

export const returnsSignedOut: Scenario = async (stage) => {
  const visitor = await validLogin(stage, stage.fault)
  await visitor.perform('logout')
  const [request] = eventsAt(visitor, 'end-session')
  if (!request?.params.state || !request.params.post_logout_redirect_uri || request.error) {
    return { skip: 'Applies when the RP sends a valid logout request with state and post_logout_redirect_uri.' }
  }
  return bySession(await visitor.session())
}
