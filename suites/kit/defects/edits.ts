import { randomBytes } from 'node:crypto'
import { membersOf, textOf } from '../../../base/members.ts'
import type {
  AuthorizationResponse,
  Claims,
  Fault,
  Hook,
  HttpAnswer,
  JwtDraft,
  LoginContext,
} from '../../../mock-op/messages/messages.ts'

export const MINUTE = 60
export const HOUR = 3600
export const DAY = 86_400

/** A hook that declares the fields it changes, so that a test can hold it to them. */
export type Edit<Message> = Hook<Message> & { changes: string[] }

type Json = string | number | boolean | object | undefined
export type Value = Exclude<Json, object> | Claims | unknown[] | ((context: LoginContext, members: Claims) => unknown)

const resolve = (value: Value, context: LoginContext, members: Claims): unknown =>
  typeof value === 'function' ? value(context, members) : value

export const edit = <Message>(changes: string[], hook: Hook<Message>): Edit<Message> => Object.assign(hook, { changes })

export const all = <Message>(...edits: Edit<Message>[]): Edit<Message> =>
  edit(
    edits.flatMap(({ changes }) => changes),
    async (message, context) => {
      let edited = message
      for (const step of edits) edited = await step(edited, context)
      return edited
    },
  )

const inJwt =
  (part: 'header' | 'claims') =>
  (name: string, value: Value): Edit<JwtDraft> =>
    edit([`${part}.${name}`], async (draft, context) => ({
      ...draft,
      [part]: { ...draft[part], [name]: await resolve(value, context, draft[part]) },
    }))

export const claim = inJwt('claims')
export const header = inJwt('header')
export const without = (name: string): Edit<JwtDraft> => claim(name, undefined)

/** Sets a member of a plain JSON message, such as a UserInfo response. */
export const member = (name: string, value: Value): Edit<Claims> =>
  edit([name], (members, context) => ({ ...members, [name]: resolve(value, context, members) }))

/** Sets a member of a token response. */
export const bodyMember = (name: string, value: Value): Edit<HttpAnswer> =>
  edit([name], async ({ status, body }, context) => ({
    status,
    body: await member(name, value)(membersOf(body), context),
  }))

/** Sets a parameter of an authorization response. */
export const param = (name: string, value: Value): Edit<AuthorizationResponse> =>
  edit([name], (response, context) => ({
    ...response,
    params: { ...response.params, [name]: textOf(resolve(value, context, response.params)) },
  }))

export const accessToken = (...edits: Edit<JwtDraft>[]): Fault => ({ accessToken: all(...edits) })

export const idToken = (...edits: Edit<JwtDraft>[]): Fault => ({ idToken: all(...edits) })

/** Adds or replaces claims of the ID token. */
export const idTokenClaims = (claims: (context: LoginContext) => Claims): Fault => ({
  idToken: (draft, context) => ({ ...draft, claims: { ...draft.claims, ...claims(context) } }),
})

/** Removes claims from the ID token. */
export const idTokenWithout = (...names: string[]): Fault => idToken(...names.map(without))

/** UserInfo follows suit. If it did not, an RP could refuse the mismatch and never look at the `sub` itself. */
export const subject = (value: Value): Fault => ({ ...idToken(claim('sub', value)), userinfo: member('sub', value) })

export const OTHER_ISSUER = 'https://other-op.invalid'
export const OTHER_CLIENT = 'some-other-app'

export const withOtherSlash = (issuer: string): string => (issuer.endsWith('/') ? issuer.slice(0, -1) : `${issuer}/`)

export const randomValue = (): string => randomBytes(32).toString('base64url')
