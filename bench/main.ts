import { cpus } from 'node:os'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { loadConfig } from '../harness/config/load.ts'
import { Run } from '../harness/engine/run.ts'
import { silentProgress } from '../harness/engine/run-settings.ts'
import { writeReports } from '../harness/files/output.ts'
import { withTemporaryFolder } from '../harness/files/temporary-folder.ts'
import { startOp } from '../mock-op/testing/plain-login.ts'
import { soak } from '../mock-op/testing/soak.ts'
import { casesIn } from '../reports/result.ts'
import { casesOf, catalogue } from '../suites/catalogue.ts'
import { needsSecondBrowser } from '../suites/kit/rp/scenarios/two-browsers.ts'
import { isExclusive } from '../suites/kit/rule.ts'
import { CLI, CONFIG, medians, timeNode, wholeRun } from './measure.ts'
import { byFetch, timePlainLogins, withPlaywright } from './plain-logins.ts'

type Driver = 'browser' | 'http'

/** What the OpenID Foundation's suite waits for each refusal. */
const SILENCE_MS = 5000
/** Only shows that the benchmark still runs. */
const isSmoke = process.argv.includes('--smoke')
const ROUNDS = isSmoke ? 1 : 3
const FIRST_LOGINS = isSmoke ? 10 : 1000
const SUITE = isSmoke ? 'id-token/nbf/future' : 'id-token'

function row(
  what: string,
  ours: number,
  theirs: number,
  unit: string,
  target: { atMost: number } | { faster: number },
): void {
  const ratio = 'atMost' in target ? ours / theirs : theirs / ours
  const met = 'atMost' in target ? ratio <= target.atMost : ratio >= target.faster
  const figure = (value: number): string => `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`
  const [shown, goal] =
    'atMost' in target
      ? [`${ratio.toFixed(2)}x`, `at most ${target.atMost}x`]
      : [`${ratio.toFixed(0)}x faster`, `${target.faster}x`]
  console.log(`| ${what} | ${figure(ours)} | ${figure(theirs)} | ${shown} | ${goal}${met ? '' : ', MISSED'} |`)
  if (!met && !isSmoke) process.exitCode = 1
}

/** From the end of calibration until the reports are written, so that controls, shut-down and reports count. */
async function timeOurCases(only: string[], driver: Driver, out: string): Promise<number> {
  let began = 0
  const planned = (): void => {
    began = performance.now()
  }
  await writeReports(
    out,
    await new Run(await loadConfig(CONFIG), { only, driver, progress: { ...silentProgress, planned } }).execute(),
  )
  return (performance.now() - began) / only.length
}

async function heapGrowth(): Promise<[number, number]> {
  setFlagsFromString('--expose-gc')
  const op = await startOp()
  const heapAfter = async (from: number, count: number): Promise<number> => {
    const strays = await soak(op, from, count)
    if (strays.length > 0) throw new Error(`These logins got the fault of another: ${strays.join(', ')}.`)
    runInNewContext('gc')()
    return process.memoryUsage().heapUsed / 2 ** 20
  }
  const [early, late] = [await heapAfter(0, FIRST_LOGINS), await heapAfter(FIRST_LOGINS, 4 * FIRST_LOGINS)]
  await op.stop()
  return [late, early]
}

await withTemporaryFolder(async (out) => {
  const suite = (driver: Driver, ...more: string[]) => wholeRun(out, '--only', SUITE, '--driver', driver, ...more)
  const ran = casesIn(suite('http').result.targets)
    .map(({ testCase }) => testCase)
    .filter(({ verdict }) => verdict !== 'skip')
  const refusals = ran.filter(({ expected }) => expected === 'rejected').length
  const logins = casesOf(catalogue).filter(
    ({ id, testCase }) =>
      ran.some((it) => it.id === id) && !isExclusive(testCase) && !needsSecondBrowser(testCase.scenario),
  )
  const ids = logins.map(({ id }) => id)
  console.log(
    `Node ${process.versions.node}, ${cpus().length} cores (${cpus()[0]?.model}). ${ran.length} cases, ${refusals} of them refusals, ${ids.length} of them single logins.\n`,
  )
  console.log('| what | ours | against | ratio | target |\n|---|---|---|---|---|')

  const pair = (values: number[]): [number, number] => values as [number, number]
  const plainBrowser = (): Promise<number> => withPlaywright((login) => timePlainLogins(logins, login))
  row(
    'browser, a case, against a fresh context for each login',
    ...pair(await medians(ROUNDS, () => timeOurCases(ids, 'browser', out), plainBrowser)),
    'ms',
    { atMost: 0.7 },
  )
  row(
    'http, a case, against a bare fetch loop',
    ...pair(
      await medians(
        ROUNDS,
        () => timeOurCases(ids, 'http', out),
        () => timePlainLogins(logins, byFetch),
      ),
    ),
    'ms',
    { atMost: 1.5 },
  )

  for (const [driver, faster] of [
    ['browser', 12],
    ['http', 40],
  ] as const) {
    const once = Array.from({ length: ROUNDS }, () => suite(driver)).sort((a, b) => a.ms - b.ms)[
      Math.floor(ROUNDS / 2)
    ] as ReturnType<typeof suite>
    const tenfold = suite(driver, '--repeat', '10')
    row(`${driver}, the whole process, against 5 s a refusal`, once.ms / 1000, (refusals * SILENCE_MS) / 1000, 's', {
      faster,
    })
    row(`${driver}, time with --repeat 10`, tenfold.ms / 1000, once.ms / 1000, 's', { atMost: 11 })
    row(`${driver}, peak memory with --repeat 10`, tenfold.peakMb, once.peakMb, 'MB', { atMost: 1.5 })
  }
  for (const command of ['--help', 'list']) {
    row(
      `${command}, against node -e 0`,
      ...pair(
        await medians(
          4 * ROUNDS - 1,
          () => timeNode(CLI, command).ms,
          () => timeNode('-e', '0').ms,
        ),
      ),
      'ms',
      { atMost: 5 },
    )
  }
  row("the OP's heap after 5,000 logins, against after 1,000", ...(await heapGrowth()), 'MB', { atMost: 1.1 })
})
