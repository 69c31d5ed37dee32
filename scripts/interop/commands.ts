import { spawn } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { casesIn } from '../../reports/result.ts'
import { resultSchema } from '../../reports/result-schema.ts'
import { type Example, ROOT, type Verdicts } from './examples.ts'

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
export async function runGauntlet(
  { folder, expected }: Example,
  driver: string,
  skip: string[],
  out: string,
): Promise<Verdicts> {
  const file = join(out, 'result.json')
  rmSync(file, { force: true })
  const config = join(folder, expected.config ?? 'gauntlet.config.yaml')
  const args = [CLI, 'run', '--config', config, '--driver', driver, '--out', out]
  if (expected.only) args.push('--only', expected.only.join(','))
  if (skip.length > 0) args.push('--skip', skip.join(','))
  const { output } = await execute(process.execPath, args, ROOT)
  if (!existsSync(file)) throw new Error(`The ${driver} run wrote no result:\n${output}`)
  const { targets } = resultSchema.parse(JSON.parse(readFileSync(file, 'utf8')))
  const broken = targets.find(({ error }) => error)
  if (broken) throw new Error(`The ${driver} run of ${broken.name} stopped: ${broken.error}`)
  return Object.fromEntries(
    targets.map((target) => [
      target.name,
      Object.fromEntries(casesIn([target]).map(({ testCase }) => [testCase.id, testCase.verdict])),
    ]),
  )
}
