import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { groupBy } from '../../reports/findings.ts'
import { shortened } from '../../reports/plain-text.ts'
import { casesIn, type TargetResult } from '../../reports/result.ts'
import { formatted } from '../generated/format.ts'
import { code, table } from '../generated/markdown.ts'
import { scoreExample } from './commands.ts'
import { type Example, ROOT } from './examples.ts'
import { REPORTS } from './verify.ts'

/** One case at a time, so that each line of the log is its own. */
const ALONE = ['--driver', 'http', '--workers', '1', '--confirm', '1', '--skip', 'keys']

/** Times, and values that are new in each run. */
const VOLATILE =
  /\d{4}-\d\d-\d\d[T ][\d:.]+(Z| \+0000 UTC)?( m=\+[\d.]+)?|\w{3}, \d\d \w{3} \d{4} [\d:]+ GMT|\b\d{10}\b|\b0x[\da-f]+/g

/** The passed refusals of a target, by the last reason that it logged for each. */
export function refusalRows(target: TargetResult, refusalLog: string): string[][] {
  const refusals = casesIn([target])
    .map(({ testCase }) => testCase)
    .filter(({ verdict, expected }) => verdict === 'pass' && expected === 'rejected')
  const byReason = groupBy(refusals, ({ evidence }) => {
    const logged = evidence.log.flatMap((line) => new RegExp(refusalLog).exec(line)?.[1] ?? []).at(-1)
    return logged ? code(shortened(logged.replace(VOLATILE, '…').replace(/[`<>]/g, "'"), 200)) : 'Nothing is logged.'
  })
  return [...byReason].map(([reason, cases]) => [cases.map(({ id }) => code(id)).join(', '), reason])
}

/** Sets the reason that the app logs beside each case that it passed by refusing. */
export async function recordRefusals(example: Example): Promise<void> {
  const { name, folder, expected } = example
  const { refusalLog, sdk, version } = expected
  if (!refusalLog) return
  const targets = await scoreExample(example, ALONE, join(ROOT, REPORTS, name, 'refusals'))
  const file = join(folder, 'refusals.md')
  const page = [
    '<!-- `npm run interop -- --refusals` writes this page. -->',
    `# Why ${sdk} ${version} refuses`,
    "Each passed refusal, with the app's own reason. [docs/sdks.md](../../docs/sdks.md#why-they-refuse) goes through those where the reason is not the case's own.",
    ...targets.flatMap((target) => [`## ${target.name}`, table(['cases', 'reason'], refusalRows(target, refusalLog))]),
  ]
  writeFileSync(file, formatted(file, `${page.join('\n\n')}\n`))
}
