import { X509Certificate } from 'node:crypto'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { ROUTES } from '../mock-op/provider/urls.ts'
import { StateFolder } from '../mock-op/state/state-folder.ts'
import { diffResults } from '../reports/diff.ts'
import { REPORT_FILES } from '../reports/files.ts'
import { configKeys } from '../scripts/generated/pages.ts'
import { jsonSchemaOf } from '../scripts/generated/schemas.ts'
import { catalogue } from '../suites/catalogue.ts'
import { casesOf } from '../suites/entries.ts'
import { withBaseline } from './baseline/compare.ts'
import { parseBaseline } from './baseline/file.ts'
import { createProgram } from './cli/program.ts'
import { configSchema } from './config/schema.ts'
import { readResult } from './files/read-result.ts'
import { exitCodeOf, run } from './index.ts'
import { HANDED_VARIABLES } from './process/hand-over.ts'
import { API_PATH } from './serve/control-api.ts'
import { commandConfig, scratch } from './testing/cli.ts'
import { ROOT, referenceConfig, score } from './testing/reference.ts'

// A line may be added to that file. None may change or go: users depend on each for good.
test('the public surface is as listed', async () => {
  const manifest = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'))
  const types = /^export type \{(.*)\}$/m.exec(readFileSync(`${ROOT}harness/index.ts`, 'utf8'))[1].split(',')
  const flags = ({ options }) =>
    options.map(({ long, argChoices }) => [long, argChoices?.join('|')].filter(Boolean).join('='))
  const surface = {
    entry: Object.keys(manifest.exports),
    export: [
      ...Object.keys(await import('./index.ts')).sort(),
      ...types.map((name) => `type ${name.trim()}`),
      ...Object.keys(await import('./vitest.ts')).map((name) => `vitest ${name}`),
    ],
    command: createProgram(() => {}).commands.flatMap((command) => [
      command.name(),
      ...flags(command).map((flag) => `${command.name()} ${flag}`),
    ]),
    config: [...configKeys(jsonSchemaOf(configSchema)).map(([name]) => name), 'library'],
    variable: HANDED_VARIABLES,
    route: [...Object.values(ROUTES), API_PATH],
    report: Object.keys(REPORT_FILES),
    case: casesOf(catalogue).map(({ id, testCase }) => `${id} ${testCase.expected}`),
  }
  const lines = Object.entries(surface).flatMap(([kind, names]) => names.map((name) => `${kind} ${name}\n`))
  // A listed line keeps its place, so that the file's history shows only what was gained.
  const listed = readFileSync(`${ROOT}harness/fixtures/public-surface.txt`, 'utf8').split(/(?<=\n)/)
  // A flag may gain choices at the end of its list.
  const isKept = (line) =>
    lines.some((now) => now === line || (line.includes('=') && now.startsWith(`${line.trimEnd()}|`)))
  expect(listed.filter((line) => !isKept(line))).toEqual([])
  await expect([...new Set([...listed, ...lines])].join('')).toMatchFileSnapshot('fixtures/public-surface.txt')
})

describe('what was stored in format 1 still opens, whole:', () => {
  const fixtures = `${ROOT}harness/fixtures/format-1`

  test('a result', () => {
    const { result, file } = readResult(fixtures)
    expect(result).toEqual(JSON.parse(readFileSync(file, 'utf8')))
    for (const [name, render] of Object.entries(REPORT_FILES)) expect(render(result), name).toMatch(/fail/i)
  })

  test('a baseline', () => {
    expect(parseBaseline(readFileSync(`${fixtures}/baseline.yaml`, 'utf8'), 'baseline.yaml')).toEqual({
      known: [
        {
          id: 'id-token/aud-trust/extra-untrusted',
          target: 'openid-client',
          reason: 'The SDK takes any second audience.',
          expires: '2099-12-31',
        },
      ],
      ran: [
        {
          target: 'openid-client',
          cases: ['id-token/iss/wrong', 'id-token/aud-trust/extra-untrusted', 'id-token/signature/invalid'],
        },
      ],
    })
  })

  // Its keys were made for this test, and guard nothing.
  test('a state folder, with the same keys and the same CA', async () => {
    const stateDir = scratch()
    cpSync(`${fixtures}/state`, stateDir, { recursive: true })
    const config = await commandConfig({
      registration: { id_token_signed_response_alg: 'ES256' },
      config: (_origin, port) => ({ stateDir, issuer: `https://localhost:${port}` }),
    })
    const { cases } = await score(config, { only: ['id-token/valid/plain'] })
    expect(cases['id-token/valid/plain']).toMatchObject({
      verdict: 'pass',
      evidence: { messages: [{ sent: { 'header.kid': 'yY4ZNFsf6dXqBHlSrsFPcFGLdm-TcckMUybteWjovYM' } }] },
    })
    expect(new X509Certificate(readFileSync(join(stateDir, 'ca.pem'))).serialNumber).toBe(
      '01A650399F35FA47785213E6BF39692D',
    )
    for (const name of readdirSync(`${fixtures}/state`))
      expect(readFileSync(join(stateDir, name))).toEqual(readFileSync(`${fixtures}/state/${name}`))
  })
})

test('a baseline and a result from when three levels were higher still hold', async () => {
  const older = `${ROOT}harness/fixtures/format-1-higher-levels`
  const { config } = await referenceConfig({
    request: { state: '/cart' },
    flaws: ['state-unchecked', 'nbf-unchecked', 'discovery-issuer-normalised'],
  })
  const before = readResult(older).result
  const result = await run(config, { only: before.selection.only, baseline: `${older}/baseline.yaml`, confirm: 1 })
  expect([exitCodeOf(result), result.baseline.problems]).toEqual([0, []])
  // It holds too for an RP that passed the case which is now skipped.
  const passedBefore = { known: [], ran: [{ target: 'reference', cases: ['callback/state/wrong'] }] }
  const existing = new Map([['reference', ['callback/state/wrong']]])
  expect(withBaseline(result, passedBefore, 'b.yaml', existing).baseline.problems).toEqual([])
  expect(diffResults(before, result)).toMatchObject({
    regressions: [],
    fixes: [],
    others: ['warn', 'skip', 'note'].map((to) => ({ from: 'fail', to })),
  })
})

test.each([
  ['{"format": 2}', 'Upgrade oidc-gauntlet'],
  ['{"form', 'is damaged. Delete it'],
])('a state file of %s is refused, and not replaced', async (content, message) => {
  const folder = scratch({ 'ca.json': content })
  await expect(new StateFolder(folder).record('ca', async () => ({}))).rejects.toThrow(message)
  expect(readFileSync(join(folder, 'ca.json'), 'utf8')).toBe(content)
})
