import type { Claims, Fault, LoginContext } from '../../../../mock-op/messages/messages.ts'
import { afterLogin } from './login.ts'
import { ignoresData, marker, namelessIdToken } from './marked-data.ts'

export const marked = (more: (context: LoginContext, claims: Claims) => Claims = () => ({})): Fault => ({
  userinfo: (claims, context) => ({ ...claims, ...marker(context), ...more(context, claims) }),
  ...namelessIdToken,
})

export const ignoresUserinfo = ignoresData('a UserInfo response', afterLogin, marked())
