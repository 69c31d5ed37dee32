import { firstOf } from '../../base/first-of.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import { KeyRing } from '../../mock-op/tokens/keys.ts'
import { fieldsOf, isChanged, titleOf } from '../../reports/changes.ts'
import { oneLine, shortened } from '../../reports/plain-text.ts'
import { type CatalogueEntry, casesOf, selects } from '../../suites/entries.ts'
import { type Example, exampleOf } from '../../suites/kit/example.ts'
import { describeLevel } from '../../suites/kit/levels.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { checkSelectors } from '../engine/selection.ts'
import { withTemporaryFolder } from '../files/temporary-folder.ts'
import { print, terminal } from './console.ts'
import { knownRules } from './list.ts'

const { bold, dim } = terminal.colors

function exampleLines({ id }: CatalogueEntry, { token, ...example }: Example): string[] {
  const message = { ...example, channel: 'back' as const }
  const fields = fieldsOf(message).map((field) => {
    const line = oneLine(`${field.field}: ${shortened(field.sent ?? 'absent', 80)}`)
    return isChanged(field)
      ? `    ${terminal.paint('fail', `> ${line}`)} ${dim(oneLine(`(valid: ${shortened(field.valid ?? 'absent', 60)})`))}`
      : `      ${line}`
  })
  return [
    '',
    `  ${bold(`Example ${titleOf(message)}`)} for ${id}`,
    ...fields,
    ...(token ? ['', `    ${oneLine(token)}`] : []),
  ]
}

async function explainRule(rule: Rule, entries: CatalogueEntry[], keys: KeyRing): Promise<string[]> {
  const shown = entries.find(({ testCase }) => testCase.expected === 'rejected') ?? firstOf(entries)
  const example = await exampleOf(shown, keys)
  return [
    `${bold(rule.id)}  ${oneLine(rule.title)}`,
    ...terminal.field('Level', [describeLevel(rule)]),
    ...terminal.field('Spec', [`${rule.spec.label}: ${rule.spec.url}`], { verbatim: true }),
    ...terminal.field('Risk', [rule.risk]),
    ...terminal.field('Fix', [rule.fix]),
    ...terminal.field('Note', rule.note ? [rule.note] : []),
    '',
    ...entries.map(({ name, testCase: { expected, description, level, spec } }) => {
      const duty = `${expected === 'accepted' ? 'accept' : 'refuse'}${level ? ` (${level})` : ''}`
      return `    ${dim(duty)} ${bold(name)}: ${oneLine(description)}${spec ? dim(` (${spec.label})`) : ''}`
    }),
    ...(example ? exampleLines(shown, example) : []),
    '',
  ]
}

export async function explainCommand(id: string, { config }: { config?: string }): Promise<number> {
  const known = casesOf(await knownRules(config))
  checkSelectors('The ID', [id], known)
  const entries = known.filter((entry) => selects(id, entry.id))
  const rules = [...new Set(entries.map(({ rule }) => rule))]
  await withTemporaryFolder(async (folder) => {
    const keys = new KeyRing(new StateFolder(folder))
    for (const rule of rules)
      print(
        ...(await explainRule(
          rule,
          entries.filter((entry) => entry.rule === rule),
          keys,
        )),
      )
  })
  return 0
}
