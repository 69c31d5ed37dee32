import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { firstOf } from '../base/first-of.ts'
import { readResult } from '../harness/files/read-result.ts'
import type { Result } from '../reports/result.ts'
import { type App, configOf, ROOT } from './apps.ts'

export const CLI = join(ROOT, 'dist/harness/cli/main.js')

const median = (values: number[]): number =>
  firstOf(values.toSorted((a, b) => a - b).slice(Math.floor(values.length / 2)))

/** Takes turns between the measurements, so that a drift of the machine hits them alike. */
export async function medians(rounds: number, ...measurements: (() => Promise<number> | number)[]): Promise<number[]> {
  const samples = measurements.map((): number[] => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measurements.entries()) samples[index]?.push(await measure())
  }
  return samples.map(median)
}

// Reading extra certificates slows the start of every Node process, which would flatter the ratios.
delete process.env.NODE_EXTRA_CA_CERTS

export function timeNode(...args: string[]): { ms: number; stderr: string; status: number | null } {
  const began = performance.now()
  const { stderr, status } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  return { ms: performance.now() - began, stderr, status }
}

const PRINT_PEAK =
  'data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))'

/** One whole `run` process on the app, with the peak memory of the harness alone. */
export function wholeRun(app: App, out: string, ...flags: string[]): { ms: number; peakMb: number; result: Result } {
  const { ms, stderr } = timeNode('--import', PRINT_PEAK, CLI, 'run', '--config', configOf(app), '--out', out, ...flags)
  const { result } = readResult(out)
  const error = result.targets[0]?.error
  if (error) throw new Error(error)
  return { ms, peakMb: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024, result }
}
