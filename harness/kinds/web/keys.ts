import type { Page } from 'playwright'
import { z } from 'zod'
import { PERSONA_CLAIMS } from '../../../mock-op/state/persona-claims.ts'
import { httpUrl } from '../../config/client-schema.ts'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'

/** @public Named, so that the package's types refer to playwright, and not to a dependency of it. */
export type PageFunction<Result> = (page: Page) => Promise<Result>

const page = z.strictObject({
  url: httpUrl.describe('The page to open.'),
  click: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('What to click there: a CSS selector or text=LABEL, or several in turn.'),
})

const action = z.union([page, code<PageFunction<unknown>>()])

export const PLACEHOLDER = /\{(\w+)\}/g

const typed = z
  .string()
  .refine(
    (value) => [...value.matchAll(PLACEHOLDER)].every(([, name]) => PERSONA_CLAIMS.some((claim) => claim === name)),
    `may hold only ${PERSONA_CLAIMS.map((claim) => `{${claim}}`).join(', ')}`,
  )

const step = z
  .strictObject({ click: z.string().min(1).optional(), fill: z.string().min(1).optional(), value: typed.optional() })
  .refine(
    ({ click, fill, value }) => (click ? !fill && value === undefined : fill && value !== undefined),
    'must have either "click", or "fill" and "value"',
  )

const login = z.union([
  page.extend({
    returnParam: z
      .string()
      .min(1)
      .optional()
      .describe('The query parameter of `url` that names where to go afterwards.'),
    // biome-ignore lint/suspicious/noThenProperty: it is no function, so nothing takes the object for a promise
    then: z
      .array(step)
      .optional()
      .describe('Steps after the callback, each taken only if its element shows: `click`, or `fill` and `value`.'),
  }),
  code<PageFunction<unknown>>(),
])

const signedIn = z.union([
  z.strictObject({
    url: httpUrl
      .optional()
      .describe('A page that shows whether someone is signed in. By default, where a valid login ends.'),
    text: z
      .string()
      .min(1)
      .optional()
      .describe("Text that the page, or a native app's output, has only for a signed-in user."),
    selector: z.string().min(1).optional().describe('An element that the page has only for a signed-in user.'),
    status: z
      .number()
      .int()
      .min(100)
      .max(599)
      .optional()
      .describe('The status that the page has only for a signed-in user.'),
  }),
  code<PageFunction<boolean>>(),
])

export const webKeys = {
  ...sharedKeys,
  audience: sharedKeys.audience.optional(),
  login: login.describe('How to start a login.'),
  secondLogin: action.optional().describe('How to start a login at a second provider, which is OIDC_SECOND_ISSUER.'),
  signedIn: signedIn.optional().describe('How to tell that someone is signed in. What is absent is learned.'),
  refresh: action.optional().describe('How to make the RP use its refresh token.'),
  logout: action.optional().describe('How to log out.'),
  federation: z
    .enum(['automatic', 'explicit'])
    .optional()
    .describe(
      'The RP finds the OP through OpenID Federation, and registers in this way. `login.url` may hold {issuer}.',
    ),
  sessionManagement: z.boolean().optional().describe('The signedIn page polls the check_session_iframe.'),
  webfingerUrl: httpUrl
    .refine((url) => url.includes('{identifier}'), 'must hold {identifier}')
    .optional()
    .describe('Starts a login for what a user typed, which takes the place of {identifier}.'),
}

export type ActionConfig = z.output<typeof action>
export type SignedInConfig = z.output<typeof signedIn>
export type LoginConfig = z.output<typeof login>
export type Step = z.output<typeof step>
