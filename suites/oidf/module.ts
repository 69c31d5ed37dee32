import type { Endpoint } from '../../mock-op/state/events.ts'
import type { Need } from '../kit/rp/rules.ts'
import type { RpFacts } from '../kit/rp/stage.ts'
import type { Condition } from './conditions.ts'
import type { PlanName } from './plans.ts'

/** A module of the OpenID Foundation's suite, and the cases that rehearse it. */
export interface OidfModule {
  name: string
  plans: PlanName[]
  cases: string[]
  /** One of the cases is enough: which one applies depends on the RP. */
  anyCase?: boolean
  /** How the RP must be set up for these cases to stand for the module. */
  needs?: Need[]
  /** For which RPs the official plan insists on a pass. By default, for all. */
  required?: (rp: RpFacts) => unknown
  conditions?: Condition[]
  /** Where the RP must not call once it has had the bad message. */
  forbids?: Endpoint[]
  /** It ends before any login, so that what its plan asks of logins has no bearing on it. */
  hasNoLogin?: boolean
  /** Where our verdict asks for more than the module's, or why there is no case. */
  note?: string
  /** What the module checks and we do not. */
  unchecked?: string
}

export type More = Omit<OidfModule, 'name' | 'plans' | 'cases'>

export const named =
  (prefix: string, ...plans: PlanName[]) =>
  (name: string, cases: string, more: More = {}): OidfModule => ({
    name: prefix + name,
    plans,
    cases: cases.split(' ').filter(Boolean),
    ...more,
  })

export const VALID = 'id-token/valid/plain'
