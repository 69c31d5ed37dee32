import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { z } from 'zod'
import { IMPACTS } from '../../reports/result.ts'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

const text = z.string().min(1)

const confirmation = z.strictObject({
  /** IDs of rules or cases. */
  covers: z.array(text).min(1),
  /** Without it, every target of the config. */
  targets: z.array(text).min(1).optional(),
  cause: z.enum(['sdk', 'app']),
  why: text,
  source: text,
})

const expectations = z.strictObject({
  sdk: text,
  version: text,
  setup: text,
  /** Each of these gets a matrix of its own. */
  kind: z.enum(['api', 'verifier', 'wallet']).optional(),
  build: text.optional(),
  check: text.optional(),
  config: text.optional(),
  /** IDs of suites, rules or cases. */
  only: z.array(text).min(1).optional(),
  drivers: z.array(z.enum(['browser', 'http'])).min(1),
  /** IDs that only the first driver runs: cases that restart a slow RP, and test its back channel. */
  firstDriverOnly: z.array(text).min(1).optional(),
  /** With `--quick`, it runs only one case in so many. */
  quickSample: z.number().int().min(2).optional(),
  /** It starts first, so that it does not run alone at the end. */
  slow: z.boolean().optional(),
  /** Matches a line in which the app says why it refused, with the reason as its group. */
  refusalLog: text.optional(),
  confirmations: z.array(confirmation).default([]),
  /** By target, worst first. */
  causes: z
    .record(text, z.array(z.strictObject({ impact: z.enum(IMPACTS), title: text, cases: z.number() })))
    .default({}),
  /** By the title of a critical or high cause: what in the source bears out its impact. */
  impactChecks: z.record(text, text).default({}),
  /** By target, then by case. */
  verdicts: z
    .record(text, z.record(text, z.enum(['pass', 'fail', 'warn', 'note', 'skip', 'inconclusive'])))
    .default({}),
})

export type Confirmation = z.output<typeof confirmation>
export type Expectations = z.output<typeof expectations>
export type Verdicts = Expectations['verdicts']

export interface Example {
  name: string
  folder: string
  file: string
  expected: Expectations
}

function readExpectations(file: string): Expectations {
  try {
    return expectations.parse(JSON.parse(readFileSync(file, 'utf8')))
  } catch (error) {
    throw new Error(`${file}: ${error instanceof z.ZodError ? z.prettifyError(error) : error}`)
  }
}

/** Every folder that has an expected.json. */
export function findExamples(parent = join(ROOT, 'examples')): Example[] {
  return readdirSync(parent)
    .sort()
    .map((name) => ({ name, folder: join(parent, name), file: join(parent, name, 'expected.json') }))
    .filter(({ file }) => existsSync(file))
    .map((example) => ({ ...example, expected: readExpectations(example.file) }))
}
