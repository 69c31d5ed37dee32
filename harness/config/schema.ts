import type { Page } from 'playwright'
import { z } from 'zod'
import { PROFILES } from '../../suites/kit/levels.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import type { Credentials } from '../process/hand-over.ts'
import { clientSchema, httpUrl } from './client-schema.ts'

export const DRIVERS = ['browser', 'http'] as const
export const MAX_WORKERS = 64

export type StartFunction = (credentials: Credentials) => Promise<() => unknown>

/** An OIDC library, with no web app around it. */
export interface Library {
  /** Returns the authorization URL, and whatever `finishLogin` needs of this login: state, nonce, verifier. */
  startLogin(): Promise<{ url: string | URL; checks?: unknown }> | { url: string | URL; checks?: unknown }
  /** Returns the user's claims. To refuse the login, it throws or returns null. */
  finishLogin(callback: Request, checks: unknown): unknown
}

export type LibraryFunction = (setup: Credentials & { redirectUri: string }) => Library | Promise<Library>

/** Values that only a .ts or .js config can hold. The JSON Schema leaves them out. */
export const codeOnly = new Set<unknown>()

function code<T>(isValid: (value: unknown) => boolean = (value) => typeof value === 'function'): z.ZodType<T, T> {
  const schema = z.custom<T>(isValid, 'must be a function')
  codeOnly.add(schema)
  return schema
}

const level = z.enum(['must', 'should', 'may'])
const address = z
  .string()
  .regex(/^(\[[\da-f:.]+\]|[\w.-]+):\d{1,5}$/i, 'must be a host and a port, such as 0.0.0.0:9400')
const seconds = z.number().positive().max(3600)

const action = z.union([
  z.strictObject({
    url: httpUrl.describe('The page to open.'),
    click: z
      .union([z.string(), z.array(z.string())])
      .optional()
      .describe('What to click there: a CSS selector or text=LABEL, or several in turn.'),
  }),
  code<(page: Page) => Promise<unknown>>(),
])

const signedIn = z.union([
  z.strictObject({
    url: httpUrl
      .optional()
      .describe('A page that shows whether someone is signed in. By default, where a valid login ends.'),
    text: z.string().min(1).optional().describe('Text that the page has only for a signed-in user.'),
    selector: z.string().min(1).optional().describe('An element that the page has only for a signed-in user.'),
    status: z
      .number()
      .int()
      .min(100)
      .max(599)
      .optional()
      .describe('The status that the page has only for a signed-in user.'),
  }),
  code<(page: Page) => Promise<boolean>>(),
])

const start = z.union([
  z.strictObject({
    command: z.string().min(1).describe('A shell command that stays in the foreground.'),
    readyUrl: httpUrl
      .optional()
      .describe('The RP is up once this answers. By default, the origin of the first redirect URI, or of an API.'),
    cwd: z.string().optional().describe('Relative to the config file.'),
    env: z
      .record(z.string(), z.string())
      .optional()
      .describe('More variables. A value may refer to those that the command gets.'),
  }),
  code<StartFunction>(),
])

const target = z.strictObject({
  name: z.string().min(1).max(100).optional().describe('The name in reports and baselines. By default the client ID.'),
  kind: z.enum(['web', 'library', 'api']).optional().describe('By default web, or library where that key is set.'),
  issuer: httpUrl
    .refine((url) => !/[?#]/.test(url), 'must have no query and no fragment')
    .optional()
    .describe('The URL of the mock OP, as the RP knows it. By default http://localhost:9400.'),
  listen: address.optional().describe("Where the mock OP listens. By default loopback, on the issuer's port."),
  browserRoute: address
    .optional()
    .describe("Where the browser connects for the issuer's host. By default the listen address."),
  tls: z
    .union([
      z.strictObject({
        cert: z.string().describe('The certificate chain.'),
        key: z.string().describe('Its unencrypted key.'),
        ca: z.string().optional().describe('Its CA, for a started RP to trust.'),
      }),
      z.literal(false),
    ])
    .optional()
    .describe(
      'PEM files for an https issuer, or false when a proxy ends TLS. By default a local CA makes a certificate.',
    ),
  mtlsPort: z
    .number()
    .int()
    .min(1)
    .max(65_535)
    .optional()
    .describe("The port that asks for a client certificate. By default the issuer's plus one."),
  client: clientSchema
    .optional()
    .describe('Client metadata, by its standard names. An API needs it only to introspect with a client of its own.'),
  start: start.optional().describe('Without it, the RP is already running.'),
  login: action.optional().describe('How to start a login.'),
  library: code<LibraryFunction>().optional(),
  signedIn: signedIn.optional().describe('How to tell that someone is signed in. What is absent is learned.'),
  refresh: action.optional().describe('How to make the RP use its refresh token.'),
  logout: action.optional().describe('How to log out.'),
  sessionManagement: z.boolean().optional().describe('The signedIn page polls the check_session_iframe.'),
  dynamicRegistration: z
    .boolean()
    .optional()
    .describe('The RP registers itself, and is given the client_id and client_secret above.'),
  webfingerUrl: httpUrl
    .refine((url) => url.includes('{identifier}'), 'must hold {identifier}')
    .optional()
    .describe('Starts a login for what a user typed, which takes the place of {identifier}.'),
  url: httpUrl.optional().describe('For an API: a URL that needs a token.'),
  method: z.enum(['GET', 'HEAD', 'POST']).optional().describe('For an API. By default GET.'),
  audience: z.string().min(1).optional().describe('For an API: the aud that it expects.'),
  scope: z.string().trim().min(1).optional().describe('For an API: the scope that the URL needs.'),
  typ: z
    .enum(['at+jwt', 'JWT'])
    .optional()
    .describe('For an API: the type of token that it takes. By default at+jwt, and JWT for a workload.'),
  binding: z.enum(['dpop', 'certificate']).optional().describe('For an API: how tokens are bound to the caller.'),
  upstream: z.string().optional().describe('For an API: the audience of an API that calls it for users.'),
  workload: z
    .strictObject({
      platform: z.enum(['github-actions', 'kubernetes']),
      subject: z.string().describe('The sub of its tokens.'),
    })
    .optional()
    .describe('For an API: the one workload that it should trust.'),
  allowedText: z
    .string()
    .min(1)
    .optional()
    .describe('For an API that refuses with a 200: what only an allowed call gets.'),
  trustedAudiences: z
    .union([z.array(z.string()), z.literal('any')])
    .optional()
    .describe('Other audiences that the RP trusts.'),
  clockTolerance: z.number().min(0).max(3600).optional().describe("The RP's leeway for clock skew, in seconds."),
  requiredAmr: z.array(z.string()).optional().describe('The authentication methods that the RP insists on.'),
  claims: z.record(z.string(), z.unknown()).optional().describe('Added to every ID token and UserInfo response.'),
  levels: z.record(z.string(), level).optional().describe('Your own levels, by the ID of a suite, a rule or a case.'),
  rules: z
    .array(code<Rule>((value) => typeof value === 'object' && value !== null))
    .optional()
    .describe('In a .ts or .js config: your own rules.'),
  timeouts: z
    .strictObject({
      start: seconds.optional().describe('For the RP to come up. By default 60, and 5 without "start".'),
      page: seconds.optional().describe('For one step of a login. By default 10.'),
      settle: seconds
        .optional()
        .describe('How long a page with script must be idle before it is read. By default 0.1.'),
    })
    .optional()
    .describe('In seconds.'),
  driver: z.enum(DRIVERS).optional().describe('By default browser.'),
  workers: z
    .number()
    .int()
    .min(1)
    .max(MAX_WORKERS)
    .optional()
    .describe('How many logins run at once. By default one more than there are cores, and at most 6.'),
})

const settings = z.strictObject({
  $schema: z.string().optional(),
  profile: z.enum(PROFILES).optional().describe('By default core.'),
  browser: z.string().optional().describe('The path of a Chromium, Chrome or Edge.'),
  stateDir: z
    .string()
    .optional()
    .describe('Where keys are kept between runs. By default .oidc-gauntlet beside the config.'),
})

export const targetSchema = target

export const providerSchema = target
  .pick({
    issuer: true,
    listen: true,
    browserRoute: true,
    tls: true,
    mtlsPort: true,
    client: true,
    claims: true,
    rules: true,
    trustedAudiences: true,
    clockTolerance: true,
    requiredAmr: true,
  })
  .extend({ client: clientSchema, stateDir: settings.shape.stateDir })

/** With `targets`, the keys of a target that stand beside it are defaults for all of them. */
export const configSchema = z
  .strictObject({
    ...settings.shape,
    ...target.partial().shape,
    targets: z
      .array(target.partial())
      .min(1)
      .max(100)
      .optional()
      .describe('Several targets. Each takes the keys that it lacks from the top level.'),
  })
  .meta({ title: 'oidc-gauntlet config' })

export type Config = z.input<typeof configSchema>
export type ProviderConfig = z.input<typeof providerSchema>
export type TargetConfig = z.output<typeof target>
export type ActionConfig = z.output<typeof action>
export type SignedInConfig = z.output<typeof signedIn>
