import { expect, test } from 'vitest'
import { authority, PID, REQUEST, respondTo } from '../../mock-op/wallet/testing/presentation.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { casesOf } from '../../suites/entries.ts'
import { cli, scratch } from '../testing/cli.ts'
import { readPublicKeys } from './key-files.ts'
import { decodeSdJwt } from './sd-jwt.ts'
import { walkSdJwt } from './sd-jwt-steps.ts'

const presentation = async (fault) =>
  (await respondTo({ dcql_query: { credentials: [PID] } }, { fault })).vp_token.pid[0]

const faults = casesOf(catalogue)
  .filter(({ id }) => /^sd-jwt\/(?!status|issuer\/(metadata|typ))/.test(id))
  .flatMap(({ id, testCase: { fault, variants = {}, expected, twin } }) => [
    ...Object.entries({ '': fault, ...variants }).map(([form, it]) => ({ id, form, fault: it, expected })),
    ...(twin ? [{ id, form: 'twin', fault: twin.fault, expected: 'accepted' }] : []),
  ])

test.each(faults)('$id $form has one defect, or is valid', async ({ fault, expected }) => {
  const keys = await readPublicKeys(`${scratch({ 'root.pem': authority.anchor })}/root.pem`)
  const token = decodeSdJwt(await presentation(fault))
  const inputs = {
    keys,
    issuer: token.issuerJwt.claims.iss,
    nonce: REQUEST.nonce,
    clientId: REQUEST.client_id,
    now: Date.now() / 1000,
    clockTolerance: 0,
  }
  const steps = await walkSdJwt(token, inputs)
  expect(steps.filter(({ status }) => ['fail', 'warn', 'not checked'].includes(status))).toHaveLength(
    expected === 'accepted' ? 0 : 1,
  )
})

test('inspect shows the disclosures, and says what it could not check', async () => {
  const { code, stdout } = await cli(['inspect'], { input: JSON.stringify({ pid: [await presentation()] }) })
  expect(code).toBe(0)
  expect(stdout).toMatch(
    /Disclosures.*"family_name".*in place.*"locality": "Berlin".*Key binding.*needs --jwks.*4 not checked/s,
  )
})

test('a copy that was cut short is refused in words', async () => {
  const [jwt, first] = (await presentation()).split('~')
  expect(() => decodeSdJwt(`${jwt}~${first}`)).toThrow('must end in a tilde')
  expect(() => decodeSdJwt(`${jwt}~${first.slice(0, 20)}~`)).toThrow('disclosure 1 is not JSON')
})
