import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { unzipSync } from 'fflate'
import { beforeAll, describe, expect, test } from 'vitest'
import { SetupError } from '../../base/setup-error.ts'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { diffResults } from '../../reports/diff.ts'
import { REPORT_FILES } from '../../reports/files.ts'
import { exitCodeOf } from '../../reports/outcome.ts'
import { mergeShards } from '../files/merge.ts'
import { writeReports } from '../files/output.ts'
import { parseResult } from '../files/read-result.ts'
import { run } from '../index.ts'
import { scratch } from '../testing/cli.ts'
import { referenceConfig, SECRET, score, scoreReference } from '../testing/reference.ts'

describe('shards', () => {
  const only = ['id-token/iss', 'id-token/mac', 'id-token/nbf', 'keys/selection/bare-key']
  let whole
  let shards
  beforeAll(async () => {
    const { config } = await referenceConfig({ flaws: ['iss-normalised'] })
    whole = (await score(config, { only })).result
    shards = []
    for (const index of [3, 1, 2])
      shards.push({ file: `${index}`, result: (await score(config, { only, shard: { index, count: 3 } })).result })
  })

  test('merge into the result of one whole run', () => {
    const timeless = (result) =>
      JSON.parse(
        JSON.stringify(result, (key, value) => (['ms', 'startedAt', 'evidence'].includes(key) ? undefined : value))
          // The RP numbers its accounts in the order in which they come.
          .replace(/ #\d+/g, ''),
      )
    expect(timeless(mergeShards(shards))).toEqual(timeless(whole))
  })

  test('must all be there, once, from one run', () => {
    expect(() => mergeShards(shards.slice(1))).toThrow('Shard 3/3 is missing')
    expect(() => mergeShards([...shards, shards[1]])).toThrow('Shard 1/3 is there twice')
    expect(() =>
      mergeShards([...shards.slice(1), { file: 'x', result: { ...shards[0].result, profile: 'hardened' } }]),
    ).toThrow('differ in their profile')
    expect(() => mergeShards([{ file: 'x', result: whole }])).toThrow('not from a run with --shard')
  })

  test('may be empty', async () => {
    const { result, starts } = await scoreReference({}, { only: ['id-token/iss/wrong'], shard: { index: 2, count: 2 } })
    expect([exitCodeOf(result), starts]).toEqual([0, []])
  })

  test('a result reads back as it was, and any damage to it gives a result or a clear error', () => {
    const text = JSON.stringify(whole)
    expect(parseResult(text, 'r.json')).toEqual(JSON.parse(text))
    expect(() => parseResult('{"format": 2}', 'r.json')).toThrow('Upgrade oidc-gauntlet')
    const damage = fc.constantFrom('', 'null', '"', '[]', '{}', '1', ',')
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(12), damage, (at, cut, insert) => {
        try {
          return parseResult(text.slice(0, at) + insert + text.slice(at + cut), 'r.json').format === 1
        } catch (error) {
          return error instanceof SetupError
        }
      }),
      { seed: 3, numRuns: 200 },
    )
  })
})

test.each([
  ['pass', 'fail', 'regressions'],
  ['pass', 'inconclusive', 'regressions'],
  ['pass', 'skip', 'regressions'],
  ['pass', undefined, 'regressions'],
  ['warn', 'fail', 'regressions'],
  [undefined, 'warn', 'regressions'],
  ['fail', 'pass', 'fixes'],
  ['fail', 'skip', 'others'],
  ['fail', 'inconclusive', 'others'],
  ['inconclusive', 'pass', 'others'],
])('from %s to %s is among the %s', (from, to, kind) => {
  const withVerdict = (verdict) => ({
    targets: [{ name: 't', rules: [{ cases: verdict ? [{ id: 'a/b/c', verdict }] : [] }] }],
  })
  const diff = diffResults(withVerdict(from), withVerdict(to))
  expect(Object.keys(diff).filter((name) => diff[name].length > 0)).toEqual([kind])
})

test('one acceptance among the repeats is a flaky failure', async () => {
  let refusals = 0
  const routes = (usual, { sessions }) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      if (ctx.status === 401 && ++refusals === 2) sessions.start(ctx, { claims: { name: 'anyone' } })
    },
  })
  const { cases } = await scoreReference({ routes }, { only: ['id-token/iss/wrong'], repeat: 4 })
  expect(cases['id-token/iss/wrong']).toMatchObject({
    verdict: 'fail',
    flaky: true,
    reason: expect.stringContaining('ended as 1 fail, 3 pass'),
  })
})

test('no report or trace holds a secret, a private key or a cookie value that the RP let slip', async () => {
  const PRIVATE = 'nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A'
  const cookies = []
  const routes = (usual) => ({
    '/me'(ctx) {
      usual['/me'](ctx)
      cookies.push(
        ...ctx
          .get('cookie')
          .split('; ')
          .map((pair) => pair.split('=')[1]),
      )
      show(
        ctx,
        `${/Signed in as [^<]*/.exec(ctx.body) ?? ''} ${ctx.cookies.get('session')} ${encodeURIComponent(SECRET)} {"d":"${PRIVATE}"} ${SECRET}`,
      )
    },
  })
  const out = scratch()
  const { result, cases } = await scoreReference(
    { routes, flaws: ['iss-unchecked'] },
    { only: ['id-token/iss/wrong', 'id-token/aud/wrong'], driver: 'browser', trace: true, out },
  )
  await writeReports(out, result)
  const { screenshot, trace } = cases['id-token/iss/wrong'].evidence
  expect([screenshot, readdirSync(join(out, 'traces')).map((name) => `traces/${name}`)]).toEqual([undefined, [trace]])

  const reports = readdirSync(out).filter((name) => name !== 'traces')
  expect(reports).toEqual(['result.json', ...Object.keys(REPORT_FILES)].sort())
  const traced = Object.values(unzipSync(readFileSync(join(out, trace))))
    .map((bytes) => Buffer.from(bytes).toString())
    .join()
  const everything = reports.map((name) => readFileSync(join(out, name), 'utf8')).join() + traced
  expect(traced).toContain('Signed in as')
  expect(cookies.filter(Boolean).length).toBeGreaterThan(4)
  expect(
    ['at-least-32-bytes', PRIVATE, ...cookies.filter(Boolean)].filter((secret) => everything.includes(secret)),
  ).toEqual([])
})

test('a failure on a page with no secret has a screenshot', async () => {
  const { cases } = await scoreReference(
    { flaws: ['iss-unchecked'] },
    { only: ['id-token/iss/wrong'], driver: 'browser' },
  )
  expect(Buffer.from(cases['id-token/iss/wrong'].evidence.screenshot, 'base64').subarray(0, 3).toString('hex')).toBe(
    'ffd8ff',
  )
})

test('the API refuses a wrong option as the command line does', async () => {
  const { config } = await referenceConfig()
  await expect(run(config, { onl: [] })).rejects.toThrow('"onl" is not a known key. Did you mean "only"?')
  await expect(run(config, { only: ['nothing'] })).rejects.toThrow('matches no suite, rule or case')
})
