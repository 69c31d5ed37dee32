import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { project, resultIn, shell } from '../testing/cli.ts'
import { ROOT } from '../testing/reference.ts'

const read = (path) => parse(readFileSync(ROOT + path, 'utf8'))

const BASELINE = {
  'gauntlet.baseline.yaml': 'format: 1\nknown:\n  - { id: id-token/exp/past-after-iat, reason: known }\n',
}

// `npm ci` has nothing to install here, and the cases are narrowed to keep the test short.
const PRELUDE = 'npm() { test "$1" = ci; }'
const NARROWED = ' --only id-token/exp/past-after-iat,id-token/nbf/past,id-token/iat/missing,id-token/iat/not-a-number'

test('the GitHub recipe and the action score an RP, take inputs as text, and write the job summary', async () => {
  const cwd = await project({ flaws: ['exp-against-iat'] }, BASELINE)
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(ROOT, join(cwd, 'node_modules/oidc-gauntlet'))
  writeFileSync(join(cwd, 'summary'), 'earlier step\n')
  const { steps } = read('examples/ci/github.yml').jobs.score
  for (const { run } of steps.filter((step) => step.run))
    expect((await shell(`${PRELUDE}\n${run}`, { cwd })).code).toBe(0)

  const used = steps.find((step) => step.uses?.startsWith('./'))
  const { inputs, runs } = parse(readFileSync(join(cwd, used.uses, 'action.yml'), 'utf8'))
  expect(Object.keys(inputs)).toEqual(expect.arrayContaining(Object.keys(used.with)))
  const runAction = (given) => {
    const [{ run, env }] = runs.steps
    const values = Object.entries(env).map(([name, expression]) => {
      const input = /inputs\.([\w-]+)/.exec(expression)[1]
      return [name, given[input] ?? inputs[input].default ?? '']
    })
    return shell(run, {
      cwd,
      env: {
        ...Object.fromEntries(values),
        GITHUB_ACTION_PATH: join(cwd, used.uses),
        GITHUB_STEP_SUMMARY: 'summary',
        GITHUB_OUTPUT: 'output',
      },
    })
  }
  expect((await runAction({ ...used.with, only: 'id-token/exp/past-after-iat' })).code).toBe(0)
  expect(readFileSync(join(cwd, 'summary'), 'utf8')).toBe(
    `earlier step\n${readFileSync(join(cwd, 'gauntlet-report/summary.md'), 'utf8')}\n`,
  )
  const byImpact = { only: 'id-token/exp/past-after-iat', 'fail-on': 'high', shard: '1/2' }
  expect((await runAction(byImpact)).code).toBe(0)
  expect(readFileSync(join(cwd, 'output'), 'utf8')).toBe('suffix=\nsuffix=-1-of-2\n')
  const odd = 'my $(exit 9) "reports"'
  expect((await runAction({ only: 'id-token/exp/past-after-iat', out: odd })).code).toBe(1)
  expect(resultIn(join(cwd, odd), 'result.json').verdicts['id-token/exp/past-after-iat']).toBe('fail')
})

test('the GitLab recipe runs shards and merges them, and a missing shard fails it', async () => {
  const cwd = await project({ flaws: ['exp-against-iat'] }, BASELINE)
  const jobs = read('examples/ci/gitlab.yml')
  const job = (name, env, more = '') =>
    shell([PRELUDE, ...jobs['.gauntlet'].before_script, ...jobs[name].script].join('\n') + more, { cwd, env })
  const shard = (index) =>
    job('gauntlet-shard', { CI_NODE_INDEX: `${index}`, CI_NODE_TOTAL: `${jobs['gauntlet-shard'].parallel}` }, NARROWED)
  await shard(1)
  expect(await job('gauntlet')).toMatchObject({ code: 2, stderr: expect.stringContaining('Shard 2/2 is missing') })
  await shard(2)
  expect((await job('gauntlet')).code).toBe(0)
  expect(Object.values(resultIn(cwd).verdicts)).toEqual(['fail', 'pass', 'pass', 'pass'])
  expect(readFileSync(join(cwd, jobs.gauntlet.artifacts.reports.junit), 'utf8')).toContain(
    'id-token/exp/past-after-iat',
  )
})
