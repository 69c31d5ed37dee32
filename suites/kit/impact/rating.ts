import type { Trait } from '../traits.ts'

export type Impact = 'critical' | 'high' | 'low' | 'interop'

export interface Rating {
  impact: Impact
  /** One sentence on who could use the finding, and what they need. */
  usableBy: string
}

/** What a run has shown of a target. A selector is the ID of a suite, a rule or a case. */
export interface Shown {
  has(trait: Trait): boolean
  /** A case of one of these is a finding. */
  found(...selectors: string[]): boolean
  /** A case of these passed, and none is a finding. */
  passed(selector: string): boolean
}

export interface Situation extends Shown {
  /** The bad message of this finding came through the browser. */
  viaBrowser: boolean
  /** The target kept the bad message out, and only its answer was wrong. */
  answerOnly: boolean
}

export type Rate = (situation: Situation) => Rating

const always =
  (impact: Impact) =>
  (usableBy: string): Rate =>
  () => ({ impact, usableBy })

export const critical = always('critical')
export const high = always('high')
export const low = always('low')
const interop = always('interop')

export const when =
  (holds: (situation: Situation) => boolean, then: Rate, otherwise: Rate): Rate =>
  (situation) =>
    (holds(situation) ? then : otherwise)(situation)

export const refusesValid = interop('Nobody can use it. Users of an OP that does this cannot sign in.')
export const refusesValidFrom = (sender: string): Rate =>
  interop(`Nobody can use it. Users of ${sender} are turned away.`)
export const onlyFromOp = low('Nobody, unless the OP itself issues such a token.')

/** The same rating for several cases of a rule. */
export const each = (names: string[], rate: Rate): Record<string, Rate> =>
  Object.fromEntries(names.map((name) => [name, rate]))
