import { applyEdits, modify } from 'jsonc-parser'
import { parseDocument } from 'yaml'
import { z } from 'zod'
import { isJsonFile, parseDataFile } from '../files/data-file.ts'
import { checkFormat, validated } from '../files/schema-problems.ts'

export const DEFAULT_BASELINE = 'gauntlet.baseline.yaml'
export const MAX_BASELINE_BYTES = 8 * 2 ** 20
const FORMAT = 1

const entry = z.strictObject({
  id: z.string().describe('The ID of a case.'),
  target: z.string().optional().describe('Without it, the entry holds for every target.'),
  reason: z.string().trim().min(1),
  expires: z.iso
    .date('must be a date, such as 2027-03-31')
    .optional()
    .describe('The last day, in UTC, on which the entry holds.'),
})

export const baselineSchema = z
  .strictObject({
    $schema: z.string().optional(),
    format: z.literal(FORMAT),
    known: z.array(entry).nullish(),
    ran: z
      .array(z.strictObject({ target: z.string(), cases: z.array(z.string()) }))
      .nullish()
      .describe('The cases that ran when the baseline was updated. One of them that is skipped later fails the run.'),
  })
  .meta({ title: 'oidc-gauntlet baseline' })

export type Entry = z.infer<typeof entry>

export interface Baseline {
  known: Entry[]
  ran: { target: string; cases: string[] }[]
}

export function parseBaseline(text: string, name: string): Baseline {
  const file = parseDataFile(text, name)
  checkFormat(file, FORMAT, 'a baseline')
  const { known, ran } = validated(baselineSchema, file.value, file)
  return { known: known ?? [], ran: ran ?? [] }
}

export const emptyBaselineText = (name: string): string =>
  isJsonFile(name)
    ? `{\n  "format": ${FORMAT}\n}\n`
    : `# Known failures. Say why each is accepted; "expires: 2027-03-31" makes it temporary.\nformat: ${FORMAT}\n`

/** Edits the text in place, so that the entries that stay keep their comments. `after` holds those very objects. */
export function rewriteBaseline(text: string, name: string, before: Baseline, after: Baseline): string {
  const removed = before.known.flatMap((old, index) => (after.known.includes(old) ? [] : [index])).reverse()
  const added = after.known.filter((now) => !before.known.includes(now))
  const kept = before.known.length - removed.length
  const edits: [(string | number)[], unknown][] =
    kept === 0
      ? [[['known'], added]]
      : [
          ...removed.map((index): [(string | number)[], unknown] => [['known', index], undefined]),
          ...added.map((now, index): [(string | number)[], unknown] => [['known', kept + index], now]),
        ]
  edits.push([['ran'], after.ran])
  if (isJsonFile(name)) {
    const formattingOptions = { insertSpaces: true, tabSize: 2 }
    return edits.reduce(
      (json, [path, value]) => applyEdits(json, modify(json, path, value, { formattingOptions })),
      text,
    )
  }
  const document = parseDocument(text)
  for (const [path, value] of edits) {
    if (value === undefined) document.deleteIn(path)
    else document.setIn(path, document.createNode(value, { aliasDuplicateObjects: false }))
  }
  return document.toString({ lineWidth: 0 })
}
