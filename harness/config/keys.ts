import { z } from 'zod'
import { ENDPOINTS } from '../../mock-op/lookalikes/lookalike.ts'
import { LOOKALIKE_NAMES } from '../../mock-op/lookalikes/names.ts'
import { PERSONA_CLAIMS } from '../../mock-op/state/persona-claims.ts'
import type { RpRule } from '../../suites/kit/rp/rules.ts'
import type { StartFunction } from '../process/hand-over.ts'
import { clientSchema, httpUrl } from './client-schema.ts'
import { code } from './code-only.ts'

export const DRIVERS = ['browser', 'http'] as const
export const MAX_WORKERS = 64

const level = z.enum(['must', 'should', 'may'])
const address = z
  .string()
  .regex(/^(\[[\da-f:.]+\]|[\w.-]+):\d{1,5}$/i, 'must be a host and a port, such as 0.0.0.0:9400')
const seconds = z.number().positive().max(3600)

const path = z
  .string()
  .regex(/^(\/(?!\.\.?(\/|$))[\w.~-]+)+\/?$/, 'must be a path under the issuer, such as /oauth/token')
  .optional()
const endpointPaths = Object.fromEntries(ENDPOINTS.map((name) => [name, path]))

const start = z.union([
  z.strictObject({
    command: z
      .string()
      .min(1)
      .describe('A shell command that stays in the foreground. That of a native app logs in once.'),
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

/** The keys that several kinds of target take. Each lists those that it does. */
export const sharedKeys = {
  client: clientSchema.describe(
    'Client metadata, by its standard names. An API needs it only to introspect with a client of its own.',
  ),
  start: start.optional().describe('Without it, the RP is already running.'),
  audience: z
    .string()
    .min(1)
    .describe('The aud that an API expects. For an app, logins then get JWT access tokens for that API.'),
  user: z
    .strictObject(Object.fromEntries(PERSONA_CLAIMS.map((name) => [name, z.string().min(1).optional()])))
    .refine((user) => Object.keys(user).length > 0, 'must have a claim, such as sub or email')
    .optional()
    .describe(`The one account that the app admits, by any of ${PERSONA_CLAIMS.join(', ')}.`),
  rules: z
    .array(code<RpRule>((value) => typeof value === 'object' && value !== null))
    .optional()
    .describe('In a .ts or .js config: your own rules.'),
}

/** The keys of every kind of target. */
export const commonSchema = z.object({
  name: z.string().min(1).max(100).optional().describe('The name in reports and baselines. By default the client ID.'),
  issuer: httpUrl
    .refine((url) => !/[?#]/.test(url), 'must have no query and no fragment')
    .optional()
    .describe('The URL of the mock OP, as the RP knows it. By default http://localhost:9400, or as "provider" has it.'),
  provider: z
    .enum(LOOKALIKE_NAMES)
    .optional()
    .describe('The real provider whose paths, claims and tokens the mock has.'),
  endpoints: z
    .strictObject(endpointPaths)
    .optional()
    .describe("Single paths, under the issuer. They override the provider's."),
  listen: address.optional().describe("Where the mock OP listens. By default loopback, on the issuer's port."),
  browserRoute: address
    .optional()
    .describe("Where the browser connects for the issuer's host. By default the listen address."),
  browserHost: address
    .optional()
    .describe("For `serve`: where a person's browser finds the OP, when it cannot reach the issuer's host."),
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
  dynamicRegistration: z
    .boolean()
    .optional()
    .describe('The RP registers itself, and is given the client_id and client_secret above.'),
  trustedAudiences: z
    .union([z.array(z.string()), z.literal('any')])
    .optional()
    .describe('Other audiences that the RP trusts.'),
  clockTolerance: z.number().min(0).max(3600).optional().describe("The RP's leeway for clock skew, in seconds."),
  requiredAmr: z.array(z.string()).optional().describe('The authentication methods that the RP insists on.'),
  claims: z.record(z.string(), z.unknown()).optional().describe('Added to every ID token and UserInfo response.'),
  levels: z.record(z.string(), level).optional().describe('Your own levels, by the ID of a suite, a rule or a case.'),
  skip: z
    .array(z.strictObject({ id: z.string(), reason: z.string().trim().min(1) }))
    .optional()
    .describe('What the app cannot show: each the `id` of a suite, a rule or a case, with a `reason` for the record.'),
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
    .describe(
      'How many logins are open at once. By default one more than there are cores, at most 6, and more while some only wait.',
    ),
})

export type CommonConfig = z.output<typeof commonSchema>
export type StartConfig = z.output<typeof start>
