import type { Case, Level, Rule } from './rule.ts'
import type { Trait } from './traits.ts'

export const PROFILES = ['core', 'hardened', 'fapi2', 'fapi1', 'haip'] as const
export type Profile = (typeof PROFILES)[number]

export const isFapi = (profile?: string): profile is 'fapi1' | 'fapi2' => profile === 'fapi1' || profile === 'fapi2'

const HARDENED: Record<Level, Level> = { must: 'must', should: 'must', may: 'should' }

const RAISING = ['publicClient', 'stateAlone', 'objectOnly', 'issuerPath'] as const

export interface Circumstances {
  profile: Profile
  /** The user's own levels, by the ID of a case, a rule or a suite. */
  overrides?: Record<string, Level>
  /** The token came through the browser, TLS goes unchecked, or FAPI's Message Signing applies. */
  unexcused?: boolean
  traits?: Trait[]
}

/** The level of a rule, or of one of its cases. */
export function levelOf(rule: Rule, circumstances: Circumstances, caseName?: string): Level {
  const { profile, overrides = {}, unexcused, traits = [] } = circumstances
  const ids = [`${rule.id}/${caseName}`, rule.id, rule.id.replace(/\/.*/, '')]
  const [overridden] = ids.flatMap((id) => (Object.hasOwn(overrides, id) && overrides[id]) || [])
  if (overridden) return overridden
  const testCase: Partial<Case> = (caseName && rule.cases[caseName]) || {}
  // A case with a level of its own is an exception to its rule, and so is not raised with it.
  const raised = { ...(testCase.level ? {} : rule.raised), ...testCase.raised }
  const level =
    ((isFapi(profile) || profile === 'haip') && raised[profile]) ||
    (unexcused && raised.unexcused) ||
    RAISING.map((trait) => traits.includes(trait) && raised[trait]).find(Boolean) ||
    testCase.level ||
    rule.level
  return profile === 'hardened' ? HARDENED[level] : level
}

const CIRCUMSTANCES: Record<string, string> = {
  unexcused: 'for a front-channel token, over unchecked TLS, or in the fapi2 profile with JARM',
  publicClient: 'for a public client',
  stateAlone: 'for an RP that sends neither a nonce nor PKCE',
  objectOnly: 'for an object that is pushed, or with require_signed_request_object',
  issuerPath: 'for an issuer with a path',
  fapi1: 'in the fapi1 profile',
  fapi2: 'in the fapi2 profile',
  haip: 'in the haip profile',
}

/** @internal Such as "should; must for a public client". */
export function describeLevel({ level, raised = {} }: Pick<Rule, 'level' | 'raised'>): string {
  const exceptions = Object.entries(raised).map(([when, to]) => `${to} ${CIRCUMSTANCES[when]}`)
  return [level, ...exceptions].join('; ')
}
