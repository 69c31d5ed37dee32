import type { Rule } from './kit/rule.ts'
import type { Entry } from './kit/rule-kind.ts'

export interface CatalogueEntry extends Entry {
  id: string
  name: string
}

export const casesOf = (rules: Rule[]): CatalogueEntry[] =>
  rules.flatMap((rule) =>
    Object.entries(rule.cases).map(([name, testCase]) => ({ id: `${rule.id}/${name}`, name, rule, testCase })),
  )

/** A selector is the ID of a suite, a rule or a case. */
export const selects = (selector: string, id: string): boolean => id === selector || id.startsWith(`${selector}/`)

/** Every ID that selects something among these cases. */
export const knownIds = (cases: { id: string }[]): string[] => [
  ...new Set(cases.flatMap(({ id }) => [1, 2, 3].map((depth) => id.split('/', depth).join('/')))),
]
