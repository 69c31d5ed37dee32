import { expect, inject, test } from 'vitest'
import { ROOT } from '../../base/testing/paths.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { scratch } from '../../harness/testing/cli.ts'
import { bash, blocksOf, PAGES, succeeds, userProject } from './testing/pages.ts'

test('the demo runs from the packed package', async () => {
  expect(await succeeds(bash('npx oidc-gauntlet demo', { cwd: userProject() }))).toMatch(/As planted/)
})

test('the demo runs after the install that the README gives, from a git URL', async () => {
  const cwd = scratch({ 'package.json': {} })
  const { code } = blocksOf('README.md').find(({ use }) => use === 'install')
  expect(await succeeds(bash(`${code}\nnpx oidc-gauntlet demo`, { cwd, env: { CLONE: ROOT } }))).toMatch(/As planted/)
})

test('the package holds no test, and no example with dependencies of its own', () => {
  expect(inject('packed')).toContain('dist/harness/index.d.ts')
  expect(
    inject('packed').filter((path) =>
      /\.test\.|\/testing\/|fixtures|examples\/(?!ci|reference-rp|[\w-]+\/refusals\.md)/.test(path),
    ),
  ).toEqual([])
})

test('the types fit each example of the docs, and refuse a mistake', async () => {
  const examples = PAGES.flatMap(blocksOf).filter(({ language, use }) => language === 'ts' && use !== 'excerpt')
  const cwd = userProject({
    ...Object.fromEntries(
      examples.flatMap(({ use, code }, index) => [
        [`${index}.${use}`, code],
        [use, code],
      ]),
    ),
    'mistakes.ts': `import { defineConfig, run } from 'oidc-gauntlet'
      defineConfig({ driver: 'firefox' })
      const { targets } = await run('a', { only: 7 })
      targets[0]?.rules[0]?.verdict === 'passed'`,
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        noEmit: true,
        module: 'nodenext',
        types: ['node'],
        allowImportingTsExtensions: true,
      },
    },
  })
  const { stdout } = await bash('npx tsc', { cwd })
  expect(stdout.match(/^\S+\(\d+/gm), stdout).toEqual(['mistakes.ts(2', 'mistakes.ts(3', 'mistakes.ts(4'])
})

test('describeCases fails the test of a failed case, and skips a warning', async () => {
  const [config, suite] = blocksOf('docs/sdk-testing.md')
  const cwd = userProject({
    // The test of the docs runs meanwhile, on the port that they name.
    [config.use]: config.code
      .replace(', client.enableNonRepudiationChecks', '')
      .replace('9400', String((await freePorts(1))[0])),
    [suite.use]: suite.code.replace(
      /only: \[.*\]/,
      "only: ['id-token/iss/wrong', 'id-token/aud-trust/extra-untrusted', 'id-token/signature/invalid']",
    ),
  })
  const { code, stdout } = await bash('npx vitest run --reporter=json', { cwd })
  const { assertionResults } = JSON.parse(stdout).testResults[0]
  expect(code).toBe(1)
  expect(Object.fromEntries(assertionResults.map(({ title, status }) => [title, status]))).toEqual({
    'is scored to the end': 'passed',
    'id-token/iss/wrong': 'passed',
    'id-token/aud-trust/extra-untrusted': 'failed',
    'id-token/signature/invalid': 'skipped',
  })
})
