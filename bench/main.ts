import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { withTemporaryFolder } from '../harness/files/temporary-folder.ts'
import { startOp } from '../mock-op/testing/plain-login.ts'
import { soak } from '../mock-op/testing/soak.ts'
import type { CatalogueEntry } from '../suites/entries.ts'
import { APPS, type App, build, setHabit } from './apps.ts'
import { CLI, medians, timeNode, wholeRun } from './measure.ts'
import { singleLogins, timeCases } from './per-case.ts'
import { byFetch, timePlainLogins, withPlaywright } from './plain-logins.ts'

interface Row {
  what: string
  unit: string
  atMost: number
  /** Ours, and what it is held against. */
  measure(): Promise<number[]> | number[]
}

// The smoke run only shows that the benchmark still works. Words pick the rows that have one of them.
const { values, positionals: words } = parseArgs({
  options: { smoke: { type: 'boolean' }, rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
})
const ROUNDS = values.smoke ? 1 : Number(values.rounds)
const FIRST_LOGINS = values.smoke ? 10 : 1000
const SUITE = values.smoke ? 'id-token/valid/plain' : 'id-token'
const ONE_CASE = values.smoke ? SUITE : 'id-token/iss/wrong'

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

function perCase(what: string, app: App, driver: 'browser' | 'http', atMost: number, out: string): Row {
  let ran: CatalogueEntry[] = []
  const ours = async (): Promise<number> => {
    const timed = await timeCases(app, singleLogins(SUITE), { driver, out })
    ran = timed.ran
    return timed.ms
  }
  const plain = (): Promise<number> =>
    driver === 'http' ? timePlainLogins(app, ran, byFetch) : withPlaywright((login) => timePlainLogins(app, ran, login))
  const measure = (): Promise<number[]> => {
    build(app)
    return medians(ROUNDS, ours, plain)
  }
  return { what, unit: 'ms', atMost, measure }
}

function habitRows(out: string): Row[] {
  const withHabit = (habit: Parameters<typeof setHabit>[0], measure: () => Promise<number> | number) => () => {
    setHabit(habit)
    return measure()
  }
  const aCase = async (): Promise<number> => (await timeCases(APPS.reference, singleLogins(SUITE), { out })).ms
  const whole = (): number => wholeRun(APPS.reference, out, ...(values.smoke ? ['--only', SUITE] : [])).ms / 1000
  return [
    {
      what: 'a case, on an app that accepts every token, against the same app when strict',
      unit: 'ms',
      atMost: 1,
      measure: () => medians(ROUNDS, withHabit('lax', aCase), withHabit('strict', aCase)),
    },
    {
      what: 'a whole run, on a page with an idle timer, against the same page without',
      unit: 's',
      atMost: 1.5,
      measure: () => medians(ROUNDS, withHabit('idle-timer', whole), withHabit('lax', whole)),
    },
  ]
}

function tenfoldRows(driver: string, out: string): Row[] {
  let runs: ReturnType<typeof wholeRun>[] | undefined
  const measured = (): ReturnType<typeof wholeRun>[] => {
    runs ??= ['10', '1'].map((times) =>
      wholeRun(APPS.noScript, out, '--only', SUITE, '--driver', driver, '--repeat', times),
    )
    return runs
  }
  const what = `${driver}, ten times the cases`
  return [
    { what: `${what}: time`, unit: 's', atMost: 11, measure: () => measured().map(({ ms }) => ms / 1000) },
    { what: `${what}: peak memory`, unit: 'MB', atMost: 1.5, measure: () => measured().map(({ peakMb }) => peakMb) },
  ]
}

function oneLogin(): number {
  const { ms, status, stderr } = timeNode(fileURLToPath(new URL('one-login.js', import.meta.url)))
  if (status !== 0) throw new Error(stderr)
  return ms
}

const startUp = (command: string): Row => ({
  what: `${command}, against node -e 0`,
  unit: 'ms',
  atMost: 5,
  measure: () =>
    medians(
      4 * ROUNDS - 1,
      () => timeNode(CLI, command).ms,
      () => timeNode('-e', '0').ms,
    ),
})

const rowsFor = (out: string): Row[] => [
  perCase('browser, a case, no script', APPS.noScript, 'browser', 0.5, out),
  perCase('browser, a case, hydrating app', APPS.hydrating, 'browser', 1, out),
  perCase('browser, a case, single-page app that refuses little', APPS.laxSinglePage, 'browser', 1, out),
  perCase('browser, a case, single-page app that refuses most', APPS.strictSinglePage, 'browser', 1, out),
  perCase('http, a case', APPS.noScript, 'http', 1.5, out),
  ...habitRows(out),
  {
    what: 'a run of one case, against a script that logs in once',
    unit: 'ms',
    atMost: 1.3,
    measure: () => medians(2 * ROUNDS - 1, () => wholeRun(APPS.noScript, out, '--only', ONE_CASE).ms, oneLogin),
  },
  ...['browser', 'http'].flatMap((driver) => tenfoldRows(driver, out)),
  ...['--help', 'list'].map(startUp),
  { what: "the OP's heap after 5,000 logins, against after 1,000", unit: 'MB', atMost: 1.1, measure: heapGrowth },
]

await withTemporaryFolder(async (out) => {
  console.log(`Node ${process.versions.node}, ${cpus().length} cores (${cpus()[0]?.model}).\n`)
  console.log('| what | ours | against | ratio | target |\n|---|---|---|---|---|')
  for (const { what, unit, atMost, measure } of rowsFor(out)) {
    if (words.length > 0 && !words.some((word) => what.includes(word))) continue
    const [ours = 0, theirs = 0] = await measure()
    const figure = (value: number): string => `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`
    const isMet = ours / theirs <= atMost
    const target = `at most ${atMost}x${isMet ? '' : ', missed'}`
    console.log(`| ${what} | ${figure(ours)} | ${figure(theirs)} | ${(ours / theirs).toFixed(2)}x | ${target} |`)
    if (!isMet && !values.smoke) process.exitCode = 1
  }
})
