import { z } from 'zod'
import { membersOf } from '../../base/members.ts'
import { IMPACTS } from '../../reports/result.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import type { DataFile, Path } from '../files/data-file.ts'
import { problemsError, validated } from '../files/schema-problems.ts'
import { httpUrl } from './client-schema.ts'

const SLUG = '[a-z0-9][a-z0-9-]*'

const ruleSchema = z.strictObject({
  id: z
    .string()
    .regex(new RegExp(`^${SLUG}/${SLUG}$`), 'must be a suite and a name in lower case, such as acme/short-session'),
  title: z.string().min(1),
  level: z.enum(['must', 'should', 'may']),
  spec: z.strictObject({ label: z.string(), url: httpUrl }),
  risk: z.string(),
  fix: z.string(),
  finding: z.string().min(1).optional(),
  impact: z.enum(IMPACTS).optional(),
  cases: z
    .record(
      z.string(),
      z.custom((value) => typeof membersOf(value).scenario === 'function', 'must be made by accepts() or refuses()'),
    )
    .refine((cases) => Object.keys(cases).length > 0, 'must hold a case')
    .refine(
      (cases) => Object.keys(cases).every((name) => new RegExp(`^${SLUG}$`).test(name)),
      'must have names of lower-case letters, digits and dashes',
    ),
})

/** The built-in rules, and after them the user's own rules. */
export function withCustomRules(builtIn: Rule[], custom: Rule[], file: DataFile, at: Path): Rule[] {
  const rules = [...builtIn]
  for (const [index, rule] of custom.entries()) {
    const path = [...at, 'rules', index]
    validated(ruleSchema, rule, file, path)
    if (rules.some(({ id }) => id === rule.id)) {
      throw problemsError(file, [{ path, message: `There is already a rule "${rule.id}". Give yours another id.` }])
    }
    rules.push(rule)
  }
  return rules
}
