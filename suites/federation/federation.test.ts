import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { referenceConfig, score, scoreReference } from '../../harness/testing/reference.ts'
import { SETUPS } from '../testing/setups.ts'

const { federation, 'federation-one-op': oneOp } = SETUPS
const patched = (setup, patch) => ({ ...setup, routes: (_usual, parts) => void patch(parts) })
const verdictsOf = async (settings, ...only) => Object.values((await scoreReference(settings, { only })).verdicts)

/** For the OPs that the RP is sent to later, too. */
const withEachOp = (patch) =>
  patched(federation, (parts) => {
    const { assemble } = parts.providers
    parts.providers.assemble = (issuer) => {
      const provider = assemble(issuer)
      patch(provider)
      return provider
    }
  })

test('the anchor has the same ID and keys in each run', async () => {
  const { config, starts } = await referenceConfig(federation)
  const keys = []
  for (const seed of [1, 2]) {
    await score(config, { seed, only: ['federation/valid/direct'] })
    keys.push(readFileSync(starts.at(-1).trustAnchorJwksFile, 'utf8'))
  }
  expect(starts.map(({ trustAnchor }) => trustAnchor)).toEqual(Array(2).fill(`${config.issuer}/federation/anchor`))
  expect([keys[1], JSON.parse(keys[0]).format]).toEqual([keys[0], 1])
})

test('a run with no federation has none of its rules, and says why when asked for one', async () => {
  const { cases } = await scoreReference({}, { only: ['federation/chain/unknown-anchor'] })
  expect(Object.values(cases)).toMatchObject([{ verdict: 'skip', reason: expect.stringContaining('"federation"') }])
})

test('the evidence shows a change deep in the metadata', async () => {
  const id = 'federation/statement/issuer-mismatch'
  const { cases } = await scoreReference({ ...federation, flaws: ['metadata-issuer-unchecked'] }, { only: [id] })
  expect(cases[id].evidence.messages).toMatchObject([
    { sent: { 'claims.metadata.issuer': 'https://other-op.invalid' } },
  ])
})

describe('no pass for an RP that refuses for another reason:', () => {
  test('one that refuses each OP but the first', async () => {
    const picky = withEachOp(({ membership }) => {
      membership.offersAutomatic = () => false
    })
    expect(await verdictsOf(picky, 'federation/chain/subordinate-forged')).toEqual(['inconclusive'])
  })

  test('one that cannot go through an intermediate', async () => {
    const only = ['federation/valid/intermediate', 'federation/constraints/path-too-long']
    expect(await verdictsOf({ ...federation, flaws: ['chain-direct-only'] }, ...only)).toEqual(['fail', 'skip'])
  })

  test('one that chokes on any constraint', async () => {
    const choking = withEachOp(({ chains }) => {
      chains.meets = () => false
    })
    expect(await verdictsOf(choking, 'federation/constraints/name-excluded')).toEqual(['skip'])
  })
})

test('an RP with leeway on exp is not blamed for a chain that has only just run out', async () => {
  const lenient = withEachOp(({ statements, membership }) => {
    statements.isCurrent = ({ exp }) => exp + 60 > Date.now() / 1000
    const expiryOf = membership.expiryOf.bind(membership)
    membership.expiryOf = (chain) => expiryOf(chain) + 60
  })
  const { cases } = await scoreReference(lenient, { only: ['federation/chain/withdrawn'] })
  expect(Object.values(cases)).toMatchObject([{ verdict: 'skip', reason: expect.stringContaining('--slow') }])
})

test.each([
  ['uses plain discovery', { trustAnchor: undefined }, /used plain discovery/],
  ['has another anchor', { trustAnchor: 'https://anchor.invalid' }, /never asked the anchor.*OIDC_TRUST_ANCHOR/s],
  [
    'serves no entity configuration',
    { routes: () => ({ '/.well-known/openid-federation': undefined }) },
    /failed at the registration: the RP's entity configuration cannot be used .*404/,
  ],
])('the run says what is wrong with an RP that %s', async (_name, settings, cause) => {
  const { target } = await scoreReference({ ...oneOp, ...settings }, { only: ['federation/valid/direct'] })
  expect(target.error).toMatch(cause)
})

test.each([
  [{ issuer: 'http://localhost:9400' }, /needs an issuer such as https/],
  [{ client: { client_id: 'my-app', redirect_uris: ['http://127.0.0.1/'] } }, /must be the entity ID/],
])('a config that cannot be a federation is refused', async (change, message) => {
  const { config } = await referenceConfig(federation)
  await expect(score({ ...config, ...change })).rejects.toThrow(message)
})
