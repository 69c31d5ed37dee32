import { spawn } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { casesIn, type TargetResult } from '../../reports/result.ts'
import { resultSchema } from '../../reports/result-schema.ts'
import { type Example, type Expectations, ROOT } from './examples.ts'

const CLI = join(ROOT, 'dist/harness/cli/main.js')
const LAST_LINES = 40

function execute(command: string, args: string[], cwd: string): Promise<{ ok: boolean; output: string }> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] })
    let output = ''
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (chunk) => {
        output += chunk
      })
    }
    child.once('error', reject).once('close', (code) => {
      resolve({ ok: code === 0, output: output.trimEnd().split('\n').slice(-LAST_LINES).join('\n') })
    })
  })
}

export async function buildAndCheck({ folder, expected }: Example): Promise<void> {
  for (const command of [expected.build, expected.check]) {
    if (!command) continue
    const { ok, output } = await execute('sh', ['-c', command], folder)
    if (!ok) throw new Error(`\`${command}\` failed:\n${output}`)
  }
}

/** The exit code of the CLI says nothing here, since most SDKs are expected to fail some rule. */
export async function scoreExample(
  { folder, expected }: Example,
  flags: string[],
  out: string,
): Promise<TargetResult[]> {
  const file = join(out, 'result.json')
  rmSync(file, { force: true })
  const config = join(folder, expected.config ?? 'gauntlet.config.yaml')
  const only = expected.only ? ['--only', expected.only.join(',')] : []
  const { output } = await execute(
    process.execPath,
    [CLI, 'run', '--config', config, '--out', out, ...only, ...flags],
    ROOT,
  )
  if (!existsSync(file)) throw new Error(`The run with ${flags.join(' ')} wrote no result:\n${output}`)
  const { targets } = resultSchema.parse(JSON.parse(readFileSync(file, 'utf8')))
  const broken = targets.find(({ error }) => error)
  if (broken) throw new Error(`The run of ${broken.name} stopped: ${broken.error}`)
  return targets
}

export async function runGauntlet(
  example: Example,
  driver: string,
  skip: string[],
  out: string,
): Promise<Pick<Expectations, 'verdicts' | 'causes'>> {
  const flags = ['--driver', driver, ...(skip.length > 0 ? ['--skip', skip.join(',')] : [])]
  const targets = await scoreExample(example, flags, out)
  const byTarget = <T>(read: (target: TargetResult) => T): Record<string, T> =>
    Object.fromEntries(targets.map((target) => [target.name, read(target)]))
  return {
    verdicts: byTarget((target) =>
      Object.fromEntries(casesIn([target]).map(({ testCase }) => [testCase.id, testCase.verdict])),
    ),
    causes: byTarget(({ causes = [] }) =>
      causes.map(({ impact, title, cases }) => ({ impact, title, cases: cases.length })),
    ),
  }
}
