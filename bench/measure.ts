import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { firstOf } from '../base/first-of.ts'
import { readResult } from '../harness/files/read-result.ts'
import type { Result } from '../reports/result.ts'

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url))

export const CLI = fromRoot('dist/harness/cli/main.js')
export const CONFIG = fromRoot('examples/openid-client/gauntlet.config.yaml')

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
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }

export function timeNode(...args: string[]): { ms: number; stderr: string } {
  const began = performance.now()
  const { stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] })
  return { ms: performance.now() - began, stderr }
}

const PRINT_PEAK =
  'data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))'

/** One whole `run` process on the example, with the peak memory of the harness alone. */
export function wholeRun(out: string, ...flags: string[]): { ms: number; peakMb: number; result: Result } {
  const { ms, stderr } = timeNode('--import', PRINT_PEAK, CLI, 'run', '--config', CONFIG, '--out', out, ...flags)
  const { result } = readResult(out)
  const error = result.targets[0]?.error
  if (error) throw new Error(error)
  return { ms, peakMb: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024, result }
}
