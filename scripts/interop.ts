import { writeFileSync } from 'node:fs'
import { Command, InvalidArgumentError, Option } from 'commander'
import { messageOf } from '../base/setup-error.ts'
import { buildAndCheck } from './interop/commands.ts'
import { type Example, findExamples } from './interop/examples.ts'
import { PAGE, pageIsCurrent, renderPage } from './interop/page.ts'
import { recordRefusals } from './interop/refusals.ts'
import { REPORTS, timed, type VerifyOptions, verify } from './interop/verify.ts'

interface Flags extends VerifyOptions {
  jobs: number
  build: boolean
  buildOnly?: boolean
  docs?: boolean
  refusals?: boolean
}

function positive(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError('It must be a whole number above 0.')
  return Number(value)
}

function select(examples: Example[], names: string[]): Example[] {
  const known = examples.map(({ name }) => name)
  const unknown = names.find((name) => !known.includes(name))
  if (unknown) throw new Error(`There is no examples/${unknown}/expected.json. The examples are ${known.join(', ')}.`)
  return examples
    .filter(({ name }) => names.length === 0 || names.includes(name))
    .sort((a, b) => Number(b.expected.slow ?? false) - Number(a.expected.slow ?? false))
}

async function problemsOf(examples: Example[], flags: Flags): Promise<string[]> {
  const queue = [...examples]
  const problems: string[] = []
  async function work(): Promise<void> {
    for (let next = queue.shift(); next; next = queue.shift()) {
      const example = next
      const report = (problem: string) => problems.push(`${example.name}: ${problem}`)
      try {
        if (flags.build) await timed(`${example.name} build`, () => buildAndCheck(example))
        if (flags.buildOnly) continue
        if (flags.refusals) await timed(`${example.name} refusals`, () => recordRefusals(example))
        else for (const problem of await verify(example, flags)) report(problem)
      } catch (error) {
        report(messageOf(error))
      }
    }
  }
  await Promise.all(Array.from({ length: flags.jobs }, work))
  return problems
}

async function interop(names: string[], flags: Flags): Promise<void> {
  const examples = findExamples()
  if (flags.docs) return writeFileSync(PAGE, renderPage(examples))
  const selected = select(examples, names).filter(({ expected }) => !flags.refusals || expected.refusalLog)
  const problems = await timed('In all', () => problemsOf(selected, flags))
  if (flags.update) writeFileSync(PAGE, renderPage(examples))
  if (!pageIsCurrent(examples)) problems.push('docs/sdks.md is stale. Run `npm run interop -- --docs`.')
  if (problems.length === 0 && flags.buildOnly) return console.log('Every example is built and checked.')
  if (problems.length === 0 && flags.refusals) return console.log('Wrote examples/*/refusals.md.')
  if (problems.length === 0) return console.log('Every verdict is as expected, and every finding is confirmed.')
  console.error(`\n${problems.join('\n')}\n\nThe evidence is in ${REPORTS}.`)
  process.exitCode = 1
}

await new Command('npm run interop --')
  .description('Runs the SDK examples and compares each verdict with examples/NAME/expected.json.')
  .argument('[names...]', 'the examples to run; by default all')
  .option('--update', 'rewrite the expected verdicts and docs/sdks.md, and keep the confirmations')
  .addOption(new Option('--quick', 'leave out slow restarts, and run a sample in the browser').conflicts('update'))
  .option('--runs <n>', 'repeat each run; all must agree', positive, 1)
  .option('--jobs <n>', 'how many examples run at once', positive, 3)
  .option('--no-build', 'leave out the build and check commands')
  .option('--build-only', 'only run the build and check commands')
  .option('--docs', 'only rewrite docs/sdks.md')
  .option('--refusals', 'only rewrite examples/NAME/refusals.md, the reason that each app logs for each pass')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .action(interop)
  .parseAsync()
  .catch((error) => {
    console.error(messageOf(error))
    process.exitCode = 2
  })
