import type { Case, Level, Rule } from './rule.ts'

export const PROFILES = ['core', 'hardened', 'fapi2'] as const
export type Profile = (typeof PROFILES)[number]

const HARDENED: Record<Level, Level> = { must: 'must', should: 'must', may: 'should' }

export interface Circumstances {
  profile: Profile
  /** The user's own levels, by the ID of a case, a rule or a suite. */
  overrides?: Record<string, Level>
  /** The token came through the browser, TLS goes unchecked, or FAPI's Message Signing applies. */
  unexcused?: boolean
  publicClient?: boolean
}

/** The level of a rule, or of one of its cases. */
export function levelOf(rule: Rule, circumstances: Circumstances, caseName?: string): Level {
  const { profile, overrides = {}, unexcused, publicClient } = circumstances
  const ids = [`${rule.id}/${caseName}`, rule.id, rule.id.replace(/\/.*/, '')]
  const [overridden] = ids.flatMap((id) => (Object.hasOwn(overrides, id) && overrides[id]) || [])
  if (overridden) return overridden
  const testCase: Partial<Case> = (caseName && rule.cases[caseName]) || {}
  // A case with a level of its own is an exception to its rule, and so is not raised with it.
  const raised = { ...(testCase.level ? {} : rule.raised), ...testCase.raised }
  const level =
    (profile === 'fapi2' && raised.fapi2) ||
    (unexcused && raised.unexcused) ||
    (publicClient && raised.publicClient) ||
    testCase.level ||
    rule.level
  return profile === 'hardened' ? HARDENED[level] : level
}

const CIRCUMSTANCES: Record<string, string> = {
  unexcused: 'for a front-channel token, over unchecked TLS, or in the fapi2 profile with JARM',
  publicClient: 'for a public client',
  fapi2: 'in the fapi2 profile',
}

/** @internal Such as "should; must for a public client". */
export function describeLevel({ level, raised = {} }: Pick<Rule, 'level' | 'raised'>): string {
  const exceptions = Object.entries(raised).map(([when, to]) => `${to} ${CIRCUMSTANCES[when]}`)
  return [level, ...exceptions].join('; ')
}
