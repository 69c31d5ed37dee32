import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { ROOT } from '../../base/testing/paths.ts'
import { resultIn } from '../../harness/testing/cli.ts'
import { bash, blocksOf, PAGES, succeeds, userProject } from './testing/pages.ts'

/** For the pages that have no config of their own. */
const FIRST_CONFIG = `${blocksOf('docs/setup.md').find(({ use }) => use === 'gauntlet.config.yaml').code}driver: http\n`
const FLAWS = { 'docs/nightly.md': ['aud-trust-unchecked'], 'docs/guide.md': ['aud-trust-unchecked'] }
// Every kind of target has one of these. Whole catalogues are the mutation test's job.
const SAMPLE =
  'id-token/iss/wrong,access-token/jwt/valid,refresh,logout/back-channel/valid,fapi2/request,sd-jwt/valid/plain,vci/token'

/** The settings of an app that fits the config. */
function appFor({ kind, audience, scope, workload, profile, client, federation }) {
  if (kind === 'api') return { audience, scope, subject: workload?.subject }
  if (kind === 'verifier') return { isVerifier: true }
  if (kind === 'wallet') return { isWallet: true }
  if (federation)
    return { registration: { token_endpoint_auth_method: 'private_key_jwt', request_object_signing_alg: 'ES256' } }
  const hybrid = { request: { response_type: 'code id_token', response_mode: 'form_post' }, requiresStateHash: true }
  return {
    registration: client,
    isCiba: kind === 'ciba',
    dpop: profile === 'fapi2',
    ...(profile === 'fapi1' && hybrid),
  }
}

async function tryConfig(cwd, name, code, flaws) {
  for (const old of readdirSync(cwd).filter((file) => file.startsWith('gauntlet.config.'))) rmSync(join(cwd, old))
  // Tests stay on loopback.
  writeFileSync(join(cwd, name), code.replace('host.docker.internal', 'localhost').replace('0.0.0.0', '127.0.0.1'))
  writeFileSync(join(cwd, 'app.json'), JSON.stringify({ ...(name.endsWith('.yaml') && appFor(parse(code))), flaws }))
  await succeeds(bash(`npx oidc-gauntlet run --only ${SAMPLE} --out sample`, { cwd }))
  expect(Object.values(resultIn(cwd, 'sample/result.json').verdicts), code).toContain('pass')
}

async function inBackground(code, cwd) {
  // npx does not pass a signal on to the command.
  const server = bash(code.replace('npx ', 'exec node_modules/.bin/'), { cwd })
  onTestFinished(async () => {
    server.child.kill()
    await server
  })
  await server.printed(/Ctrl-C/)
}

const isRunHere = ({ language, use }) =>
  ['sh', 'yaml', 'ts', 'python'].includes(language) && !['clone', 'install', 'excerpt'].includes(use)

test.each(PAGES.filter((page) => blocksOf(page).some(isRunHere)))(
  'each command and config of %s works',
  async (page) => {
    const blocks = blocksOf(page).filter(isRunHere)
    const makesConfig = blocks[0].use.startsWith('gauntlet.config.') || blocks[0].code.includes(' init ')
    const flaws = FLAWS[page]
    const cwd = userProject({ 'app.json': { flaws }, ...(!makesConfig && { 'gauntlet.config.yaml': FIRST_CONFIG }) })
    let config = makesConfig ? undefined : FIRST_CONFIG
    for (const { language, use, code } of blocks) {
      if (use === 'background') await inBackground(code, cwd)
      else if (language === 'sh') await succeeds(bash(code, { cwd }))
      else if (use === 'add' || use === 'gauntlet.config.yaml') {
        config = use === 'add' ? stringify({ ...parse(config), ...parse(code) }) : code
        await tryConfig(cwd, 'gauntlet.config.yaml', config, flaws)
      } else if (use === 'gauntlet.config.ts') await tryConfig(cwd, use, code, flaws)
      else writeFileSync(join(cwd, use), code)
    }
  },
)

test('CI runs each command that the docs give for a clone', () => {
  const ci = readFileSync(`${ROOT}.ci/run`, 'utf8')
  const commands = PAGES.flatMap(blocksOf)
    .filter(({ use }) => use === 'clone')
    .flatMap(({ code }) =>
      code
        .replace(/ *#.*/g, '')
        .trim()
        .split(/\n| && /),
    )
  expect(commands).toContain('npm test')
  for (const command of commands) expect(ci).toMatch(new RegExp(`^${command}( -- .*)?$`, 'm'))
})

test('each recipe for a test suite fails for an app that takes an expired token', async () => {
  const [spec, playwright, module, pytest] = blocksOf('docs/own-tests.md')
  const cwd = userProject({
    [spec.use]: spec.code,
    [module.use]: module.code,
    'app.json': { flaws: ['exp-unchecked'] },
  })
  expect((await bash(playwright.code, { cwd })).stdout).toMatch(/1 failed\n.*an expired ID token is refused.*1 passed/s)
  expect((await bash(pytest.code, { cwd })).stdout).toMatch(/FAILED .*id-token\/exp\/past.*1 failed, 2 passed/s)
  await succeeds(bash(`ruff check ${module.use} && mypy --strict ${module.use}`, { cwd }))
})

test('the custom rule catches an app that ignores the claim', async () => {
  const [config, commands] = blocksOf('docs/custom-rules.md')
  const cwd = userProject({ [config.use]: config.code, 'app.json': { flaws: ['session-lifetime-ignored'] } })
  expect((await bash(commands.code, { cwd })).code).toBe(1)
  expect(resultIn(cwd).unpassed).toEqual([
    expect.stringMatching(/^fail acme\/short-session\/no-persistent-cookie: .*outlives the browser/),
  ])
})
