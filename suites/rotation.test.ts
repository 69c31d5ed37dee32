import { expect, test } from 'vitest'
import { KeySet } from '../examples/reference-rp/tokens/key-set.ts'
import { scoreReference } from '../harness/testing/reference.ts'
import { SETUPS } from './testing/setups.ts'

const ID = 'keys/rotation/sudden'

/** An RP whose keys are loaded again only when `reloads` says so. */
const keysBy =
  (reloads) =>
  (_usual, { keys, http, discovery }) => {
    const cache = { missed: false }
    keys.candidates = async (header) => {
      const isUnknown = cache.keys && (await cache.keys.candidates(header)).length === 0
      if (!cache.keys || reloads({ ...cache, isUnknown, age: Date.now() - cache.loadedAt }))
        Object.assign(cache, {
          keys: Object.assign(new KeySet(http, () => discovery.metadata.jwks_uri), { mayRefetch: () => false }),
          loadedAt: Date.now(),
          missed: false,
        })
      else cache.missed ||= isUnknown
      return cache.keys.candidates(header)
    }
  }

const caseWith = async (reloads, slow) =>
  (await scoreReference({ routes: keysBy(reloads) }, { only: [ID], slow })).cases[ID]

test.each([true, false])(
  'an RP that loads new keys only after a failed login is warned, with slow: %s',
  async (slow) => {
    expect(await caseWith(({ missed }) => missed, slow)).toMatchObject({
      verdict: 'warn',
      reason: expect.stringContaining('only after a login has failed'),
    })
  },
)

test('an RP with a cool-down passes once that is waited out', async () => {
  expect(await caseWith(({ isUnknown, age }) => isUnknown && age > 2000, true)).toMatchObject({
    verdict: 'pass',
    reason: expect.stringContaining('after a cool-down'),
  })
})

test('an RP that reads the JWKS for JARM, and leaves the ID token to TLS, is not blamed for a key that it never uses', async () => {
  const routes = (_usual, { idTokens, signatures }) => {
    idTokens.verified = async (jws) => signatures.parse(jws)
  }
  const { verdicts } = await scoreReference({ ...SETUPS['fapi-mtls'], routes }, { only: ['keys/trust/enc-key'] })
  expect(verdicts).toEqual({ 'keys/trust/enc-key': 'skip' })
})
