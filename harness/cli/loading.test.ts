import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cli, project } from '../testing/cli.ts'

const FOR_CREDENTIALS =
  /mock-op\/(wallet|issuer)\/|credentials\/|suites\/(kit\/)?(verifier|wallet|vp|vci|haip|sd-jwt|mdoc|siop)\/|kinds\/(verifier|wallet)\/(?!kind|keys)|node_modules\/(cborg|jsqr|pngjs)\//

test('a plain login run loads no wallet, no issuer of credentials and none of their rules or libraries', async () => {
  const cwd = await project()
  // V8's coverage lists every script that a process has run.
  const { code } = await cli(['run', '--only', 'id-token/iss/wrong'], { cwd, env: { NODE_V8_COVERAGE: 'coverage' } })
  const scripts = readdirSync(join(cwd, 'coverage'))
    .flatMap((file) => JSON.parse(readFileSync(join(cwd, 'coverage', file), 'utf8')).result)
    .map(({ url }) => url)
  expect([code, scripts]).toEqual([0, expect.arrayContaining([expect.stringContaining('kinds/web/testbed')])])
  expect(scripts.filter((url) => FOR_CREDENTIALS.test(url))).toEqual([])
})
