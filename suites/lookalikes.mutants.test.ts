import { describe, expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { LOOKALIKES } from '../mock-op/lookalikes/all.ts'
import { SETUPS } from './testing/setups.ts'

const like = (provider) => (_origin, port) => ({
  provider,
  issuer: LOOKALIKES[provider].issuer.replace(/^.*:9400/, `http://localhost:${port}`),
})

const findingsOf = ({ unpassed }) => unpassed.map((line) => line.replace(/:.*/s, ''))

describe.each(Object.keys(LOOKALIKES))('where the mock looks like %s', (provider) => {
  test('the strict reference RP passes all that applies', async () => {
    const { unpassed, target, verdicts } = await scoreReference({ ...SETUPS.code, config: like(provider) })
    expect([target.error, unpassed]).toEqual([undefined, []])
    expect(verdicts['discovery/issuer/tenant-path']).toBe('pass')
  })

  test("the provider's own claims hide no bug, and make none", async () => {
    const flawed = { ...SETUPS.code, flaws: ['azp-unchecked', 'aud-trust-unchecked', 'exp-unchecked'] }
    const options = { only: ['azp', 'aud', 'aud-trust', 'exp', 'nbf'].map((rule) => `id-token/${rule}`) }
    const usual = findingsOf(await scoreReference(flawed, options))
    expect(usual).toContain('warn id-token/azp/missing')
    expect(findingsOf(await scoreReference({ ...flawed, config: like(provider) }, options))).toEqual(usual)
  })
})

test("a client assertion and a DPoP proof name the provider's own token endpoint", async () => {
  const config = (...at) => ({ ...like('okta')(...at), profile: 'fapi2' })
  const { unpassed, target } = await scoreReference(
    { ...SETUPS['fapi-userinfo'], config },
    { only: ['fapi2', 'discovery'] },
  )
  expect([target.error, unpassed]).toEqual([undefined, []])
})
