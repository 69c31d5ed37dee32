import { KINDS } from '../../harness/kinds/registry.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { casesOf } from '../../suites/entries.ts'
import { describeLevel } from '../../suites/kit/levels.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import type { Condition } from '../../suites/oidf/conditions.ts'
import type { OidfModule } from '../../suites/oidf/module.ts'
import { OIDF_MODULES } from '../../suites/oidf/modules.ts'
import { PLANS } from '../../suites/oidf/plans.ts'
import { VERIFIER_CONDITIONS } from '../../suites/oidf/verifier-conditions.ts'
import { code, table } from './markdown.ts'
import type { JsonSchema } from './schemas.ts'

function ruleSection(rule: Rule): string {
  const cases = casesOf([rule]).map(({ name, testCase: { expected, description, level, raised, spec } }) => {
    const own = level || raised ? ` (${describeLevel({ level: level ?? rule.level, raised })})` : ''
    return [
      code(name),
      `${expected === 'accepted' ? 'accept' : 'refuse'}${own}`,
      spec ? `${description} ([${spec.label}](${spec.url}))` : description,
    ]
  })
  return [
    `### ${rule.id}`,
    `${rule.title}. Level: ${describeLevel(rule)}. [${rule.spec.label}](${rule.spec.url}).`,
    [`- Risk: ${rule.risk}`, `- Fix: ${rule.fix}`, ...(rule.note ? [`- Note: ${rule.note}`] : [])].join('\n'),
    table(['case', 'expected', 'when'], cases),
  ].join('\n\n')
}

export function rulesPage(): string {
  const suites = [...new Set(catalogue.map(({ id }) => id.split('/')[0]))]
  const sections = suites.flatMap((suite) => [
    `## ${suite}`,
    ...catalogue.filter(({ id }) => id.startsWith(`${suite}/`)).map(ruleSection),
  ])
  return [`There are ${catalogue.length} rules with ${casesOf(catalogue).length} cases.`, ...sections].join('\n\n')
}

const asked = (conditions: Pick<Condition, 'asks'>[] = []): string[] => conditions.map(({ asks }) => asks)

export function oidfPage(): string {
  // A module has two rows where two plans rehearse it by different cases.
  const count = (rows: OidfModule[]): number => new Set(rows.map(({ name }) => name)).size
  const mapped = count(OIDF_MODULES.filter(({ cases }) => cases.length > 0))
  const plans = Object.entries(PLANS).map(([name, { conditions, cases }]) => [
    code(name),
    asked(/^vp\b/.test(name) ? VERIFIER_CONDITIONS : conditions).join('; '),
    cases.map(code).join(', '),
  ])
  const modules = OIDF_MODULES.map(
    ({ name, plans, cases, anyCase, conditions, forbids, hasNoLogin, note = '', unchecked = '' }) => [
      code(name),
      `${plans.join(', ') || 'none'}${hasNoLogin ? ' (no login)' : ''}`,
      cases.map(code).join(anyCase ? ' or ' : ', ') || 'none',
      [...asked(conditions), ...(forbids ? [`calls none of these afterwards: ${forbids.join(', ')}`] : [])].join('; '),
      note,
      unchecked,
    ],
  )
  return [
    '## In every module with a login',
    table(['plan', 'the RP', 'these cases pass, where they apply'], plans),
    '## By module',
    `${mapped} of ${count(OIDF_MODULES)} modules have cases.`,
    table(
      ['module', 'plans', 'cases', 'the RP also', 'where we are stricter, or why there is no case', 'not checked here'],
      modules,
    ),
  ].join('\n\n')
}

const formsOf = (schema: JsonSchema): JsonSchema[] => schema.anyOf ?? [schema]

/** Each key of the config, with the keys inside it. */
export function configKeys({ properties = {} }: JsonSchema, prefix = ''): [string, JsonSchema][] {
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([name, schema]): [string, JsonSchema][] => [
    [prefix + name, schema],
    ...formsOf(schema).flatMap((form) => configKeys(form, `${prefix}${name}.`)),
  ])
}

/** A key of one kind alone stands under that kind. */
function sectionOf(path: string): string {
  const [only, another] = KINDS.filter(({ keys }) => path.replace(/\..*/, '') in keys)
  return only && !another ? `Keys of the kind ${code(only.name)}` : 'Keys'
}

export function configPage(schema: JsonSchema): string {
  const keys = configKeys(schema).filter(([name]) => name !== '$schema')
  const meaning = ({ description = '', enum: values }: JsonSchema): string =>
    [values && `${values.map((value) => code(String(value))).join(', ')}.`, description].filter(Boolean).join(' ')
  const rowsOf = (list: typeof keys): string[][] => list.map(([name, it]) => [code(name), meaning(it)])
  const own = keys.filter(([name]) => !name.startsWith('client.'))
  const client = keys
    .filter(([name]) => /^client\.\w+$/.test(name))
    .map(([name, it]): [string, JsonSchema] => [name.slice('client.'.length), it])
  return [
    ...[...new Set(own.map(([name]) => sectionOf(name)))].flatMap((section) => [
      `## ${section}`,
      table(['key', 'meaning'], rowsOf(own.filter(([name]) => sectionOf(name) === section))),
    ]),
    '## Client metadata',
    table(['key', 'meaning'], rowsOf(client.filter(([, it]) => it.description))),
    `Also taken: ${client
      .filter(([, it]) => !it.description)
      .map(([name]) => code(name))
      .join(', ')}.`,
  ].join('\n\n')
}
