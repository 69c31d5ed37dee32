import { z } from 'zod'
import { PROFILES } from '../../suites/kit/levels.ts'
import type { Kind } from '../kinds/kind.ts'
import { KINDS } from '../kinds/registry.ts'
import { commonSchema, sharedKeys } from './keys.ts'

type Intersection<Union> = (Union extends unknown ? (it: Union) => void : never) extends (it: infer All) => void
  ? All
  : never

type OptionalKeys<Of> =
  Of extends Kind<string, infer Keys extends z.ZodRawShape> ? { [Key in keyof Keys]: z.ZodOptional<Keys[Key]> } : never

const settings = z.strictObject({
  $schema: z.string().optional(),
  profile: z.enum(PROFILES).optional().describe('By default core.'),
  browser: z.string().optional().describe('The path of a Chromium, Chrome or Edge.'),
  stateDir: z
    .string()
    .optional()
    .describe('Where keys are kept between runs. By default .oidc-gauntlet beside the config.'),
})

const kindKeys: Intersection<OptionalKeys<(typeof KINDS)[number]>> = Object.assign(
  {},
  ...KINDS.map(({ keys }) => z.object(keys).partial().shape),
)

/** The keys of every kind, since those beside `targets` are defaults for targets of any kind. */
export const targetSchema = z.strictObject({
  kind: z
    .enum(KINDS.map(({ name }) => name))
    .optional()
    .describe('By default web, or library where that key is set.'),
  ...commonSchema.shape,
  ...kindKeys,
})

export const providerSchema = z.strictObject({
  ...commonSchema.pick({
    issuer: true,
    provider: true,
    endpoints: true,
    listen: true,
    browserRoute: true,
    browserHost: true,
    tls: true,
    mtlsPort: true,
    claims: true,
    trustedAudiences: true,
    clockTolerance: true,
    requiredAmr: true,
  }).shape,
  client: sharedKeys.client,
  audience: sharedKeys.audience.optional(),
  user: sharedKeys.user,
  rules: sharedKeys.rules,
  stateDir: settings.shape.stateDir,
})

export const configSchema = z
  .strictObject({
    ...settings.shape,
    ...targetSchema.shape,
    targets: z
      .array(targetSchema)
      .min(1)
      .max(100)
      .optional()
      .describe('Several targets. Each takes the keys that it lacks from the top level.'),
  })
  .meta({ title: 'oidc-gauntlet config' })

export type Config = z.input<typeof configSchema>
export type ProviderConfig = z.input<typeof providerSchema>
export type TargetConfig = z.output<typeof targetSchema>
