import type { Claims, Fault, LoginContext } from '../../../../mock-op/messages/messages.ts'
import { rejected } from '../../outcome.ts'
import { bySession, type Scenario } from '../stage.ts'
import { afterLogin } from './login.ts'
import { ignoresData, marker, namelessIdToken, showsMarker } from './marked-data.ts'

export const marked = (more: (context: LoginContext, claims: Claims) => Claims = () => ({})): Fault => ({
  userinfo: (claims, context) => ({ ...claims, ...marker(context), ...more(context, claims) }),
  ...namelessIdToken,
})

export const ignoresUserinfo = ignoresData('a UserInfo response', afterLogin, marked())

/** An RP may drop a response that it cannot read, and keep the user signed in. */
export const readsUserinfo: Scenario = async (stage) => {
  const unusual = await afterLogin(stage, stage.fault)
  if (unusual.session.signedIn && showsMarker(unusual)) return bySession(unusual.session)
  const usual = await afterLogin(stage, marked())
  if (!usual.session.signedIn) return { skip: 'Applies when the RP takes another name from UserInfo.' }
  if (showsMarker(usual))
    return rejected(`The RP did not use this UserInfo, and uses an ordinary one. ${unusual.session.summary}`)
  return unusual.session.signedIn
    ? {
        skip: 'Applies when the signedIn page shows the name or the email from UserInfo. Without that, the RP may have dropped it.',
      }
    : rejected(unusual.session.summary)
}
