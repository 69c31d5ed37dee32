import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { cli, commandConfig, isAlive, project, resultIn, START_REFERENCE_RP, scratch } from '../testing/cli.ts'

function descendantsOf(root) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).trim().split('\n')
  const all = rows
    .map((row) => /(\d+)\s+(\d+)\s+(.*)/.exec(row))
    .map(([, pid, parent, args]) => ({ pid: Number(pid), parent: Number(parent), args }))
  const below = (pid) => all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)])
  return below(root)
}

const allGone = (processes) =>
  vi.waitFor(() => expect(processes.filter(({ pid }) => isAlive(pid))).toEqual([]), { timeout: 5000 })

/** A run with a browser, a shell, an RP and a helper of the RP's that ignores SIGTERM, caught in the middle. */
async function runUnderWay(driver = 'browser', files = {}) {
  const config = await commandConfig({ flaws: ['iss-unchecked'] })
  config.start.command = `(trap "" TERM; exec sleep 600) >/dev/null 2>&1 & ${START_REFERENCE_RP}; exit $?`
  const cwd = scratch({ 'gauntlet.config.json': config, ...files })
  const run = cli(
    [
      'run',
      '--driver',
      driver,
      '--confirm=1',
      '--only',
      'id-token/valid/plain,id-token/aud,id-token/exp,id-token/nonce,callback,token-response',
    ],
    { cwd },
  )
  await run.printed(/pass id-token\/aud\//)
  return { run, cwd, processes: descendantsOf(run.child.pid) }
}

test.each(['SIGINT', 'SIGTERM'])('%s keeps the finished cases, and leaves no process behind', async (signal) => {
  const { run, cwd, processes } = await runUnderWay()
  expect(processes.map(({ args }) => args).join()).toMatch(/(?=.*sleep 600)(?=.*reference-rp)(?=.*--type=renderer)/)
  run.child.kill(signal)
  expect(await run).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(new RegExp(`^Error: Interrupted by ${signal}.*\n$`)),
  })
  await allGone(processes)
  expect(resultIn(cwd).verdicts).toMatchObject({
    'id-token/valid/plain': 'pass',
    'token-response/error/not-json': 'inconclusive',
  })
})

test('when the browser is killed, the rest is inconclusive', async () => {
  const { run, cwd, processes } = await runUnderWay()
  // Debian starts the browser from a shell script with the same flags. Its helpers have a --type.
  const browser = processes.findLast(({ args }) => args.includes('--remote-debugging') && !args.includes('--type='))
  process.kill(browser.pid, 'SIGKILL')
  expect(await run).toMatchObject({ code: 2, stderr: expect.stringContaining('The browser closed') })
  await allGone(processes)
  expect(resultIn(cwd).verdicts).toMatchObject({
    'id-token/valid/plain': 'pass',
    'token-response/error/not-json': 'inconclusive',
  })
})

test('when the RP is killed, the cases under way are inconclusive and the rest go on', async () => {
  const { run, cwd, processes } = await runUnderWay('http')
  process.kill(processes.findLast(({ args }) => args.includes('reference-rp')).pid, 'SIGKILL')
  expect((await run).code).toBe(2)
  await allGone(processes)
  const { verdicts } = resultIn(cwd)
  expect(new Set(Object.values(verdicts))).toEqual(new Set(['pass', 'inconclusive', 'skip']))
  expect(verdicts['token-response/error/not-json']).toBe('pass')
})

test('an RP that crashes on a bad token gets no pass, and is restarted for the rest', async () => {
  const crashOnRefusal = 'console.log = (line) => line.includes("the aud check") && process.exit(3)'
  const cwd = await project(
    { flaws: ['exp-unchecked'], env: { NODE_OPTIONS: '--require ./crash.cjs' } },
    { 'crash.cjs': crashOnRefusal },
  )
  await cli(
    [
      'run',
      '--only',
      'id-token/iss/wrong,id-token/iss/missing,id-token/aud/wrong,id-token/exp/past,id-token/nonce/wrong',
    ],
    { cwd },
  )
  expect(Object.values(resultIn(cwd).verdicts)).toEqual(['pass', 'pass', 'inconclusive', 'fail', 'pass'])
})

test('when the harness is killed, the earlier result is whole and the finished cases are beside it', async () => {
  const config = await commandConfig()
  config.start.command = `echo $$ > pid; exec ${START_REFERENCE_RP}`
  const cwd = scratch({ 'gauntlet.config.json': config })
  await cli(['run', '--only', 'id-token/iss/wrong'], { cwd })
  const earlier = readFileSync(join(cwd, 'gauntlet-report/result.json'), 'utf8')
  const run = cli(['run', '--only', 'id-token/iss/wrong,keys/refetch', '--repeat', '60', '--confirm=1'], { cwd })
  await vi.waitFor(
    () => expect(resultIn(cwd, 'gauntlet-report/result.partial.json').verdicts['id-token/iss/wrong']).toBe('pass'),
    { timeout: 90_000, interval: 100 },
  )
  run.child.kill('SIGKILL')
  await run
  await allGone([{ pid: Number(readFileSync(join(cwd, 'pid'), 'utf8')) }])
  expect(readFileSync(join(cwd, 'gauntlet-report/result.json'), 'utf8')).toBe(earlier)
  expect(resultIn(cwd, 'gauntlet-report/result.partial.json').verdicts['keys/refetch/bounded']).toBe('inconclusive')
})

test('when the output folder becomes unwritable, the reports are kept elsewhere', async () => {
  const { run, cwd } = await runUnderWay('http')
  // Permissions mean nothing to root, and a file in the folder's place stops everyone.
  rmSync(join(cwd, 'gauntlet-report'), { recursive: true })
  writeFileSync(join(cwd, 'gauntlet-report'), '')
  const { code, stderr } = await run
  const spare = /The reports are in (\S+) instead/.exec(stderr)[1]
  expect([code, resultIn(spare, 'result.json').unpassed]).toEqual([2, []])
  rmSync(spare, { recursive: true })
  expect(await cli(['run'], { cwd })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('Cannot write'),
  })
})

test.each([
  ['never listens', 'echo $$ > pid; echo warming up; exec sleep 600', /gave no answer in 1 s.*warming up/s],
  ['exits', 'echo $$ > pid; echo no database >&2; exit 3', /exited with code 3.*no database/s],
  ['prints without end', 'echo $$ > pid; exec yes', /gave no answer in 1 s/],
])('an RP that %s ends the run with a clear message and no process', async (_name, command, message) => {
  const cwd = await project({ config: { start: { command }, timeouts: { start: 1 } } })
  expect(await cli(['run'], { cwd })).toMatchObject({ code: 2, stderr: expect.stringMatching(message) })
  expect(isAlive(Number(readFileSync(join(cwd, 'pid'), 'utf8')))).toBe(false)
})

test('an RP that hangs on a wrong discovery document gets no pass, and one that exits does', async () => {
  const verdictWith = async (afterwards) => {
    const config = await commandConfig({ config: { timeouts: { start: 4 } } })
    config.start.command += afterwards
    const cwd = scratch({ 'gauntlet.config.json': config })
    await cli(['run', '--only', 'discovery/issuer/mismatch', '--confirm=1'], { cwd })
    return resultIn(cwd).verdicts['discovery/issuer/mismatch']
  }
  expect([await verdictWith(' || sleep 600'), await verdictWith('')]).toEqual(['inconclusive', 'pass'])
})

test('two runs at once share a new state folder, whose keys only the owner can read', async () => {
  const stateDir = join(scratch(), 'state')
  const folders = await Promise.all(
    [1, 2].map(() => project({ config: (_origin, port) => ({ stateDir, issuer: `https://localhost:${port}` }) })),
  )
  const runs = await Promise.all(folders.map((cwd) => cli(['run', '--only', 'id-token/valid/plain'], { cwd })))
  expect(runs.map(({ code }) => code)).toEqual([0, 0])
  const kids = folders.map((cwd) => resultIn(cwd).cases['id-token/valid/plain'].evidence.messages[0].sent['header.kid'])
  expect(kids).toEqual([expect.stringMatching(/^[\w-]{43}$/), kids[0]])
  const files = readdirSync(stateDir).filter((name) => name !== '.gitignore')
  expect(files).toEqual([
    'ca-bundle.pem',
    'ca.json',
    'ca.pem',
    'key-ES256-current.json',
    'key-RS256-current.json',
    'key-RS256-next.json',
  ])
  expect(new Set(files.map((name) => statSync(join(stateDir, name)).mode & 0o777))).toEqual(new Set([0o600]))
  expect(existsSync(join(stateDir, '.gitignore'))).toBe(true)
})
