import { oneLine, plural } from '../../reports/plain-text.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { casesOf } from '../../suites/entries.ts'
import { levelOf, type Profile } from '../../suites/kit/levels.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { print, terminal } from './console.ts'

/** The built-in rules, and with a config its own too. */
export async function knownRules(configPath?: string): Promise<Rule[]> {
  if (configPath === undefined) return catalogue
  const { loadConfig } = await import('../config/load.ts')
  const rules = (await loadConfig(configPath)).targets.flatMap((target) => target.rules)
  return [...new Map([...catalogue, ...rules].map((rule) => [rule.id, rule])).values()]
}

export async function listCommand({
  json,
  config,
  profile = 'core',
}: {
  json?: boolean
  config?: string
  profile?: Profile
}): Promise<number> {
  const rules = (await knownRules(config)).map((rule) => ({
    id: rule.id,
    title: rule.title,
    level: levelOf(rule, { profile }),
    spec: rule.spec.url,
    specLabel: rule.spec.label,
    cases: casesOf([rule]).map(({ id, name, testCase: { expected, description } }) => ({
      id,
      expected,
      level: levelOf(rule, { profile }, name),
      description,
    })),
  }))
  if (json) {
    print(JSON.stringify(rules, null, 2))
    return 0
  }
  const { bold, dim } = terminal.colors
  const lines = rules.flatMap(({ id, title, level, specLabel, cases }) => [
    `${bold(id)}  ${oneLine(title)} ${dim(`(${level}, ${oneLine(specLabel)})`)}`,
    ...cases.map(
      ({ id, expected, description }) => `  ${expected === 'accepted' ? '+' : '-'} ${id} ${dim(oneLine(description))}`,
    ),
  ])
  const total = rules.flatMap(({ cases }) => cases).length
  print(...lines, '', `${plural(rules.length, 'rule')}, ${plural(total, 'case')}. An RP should accept + and refuse -.`)
  return 0
}
