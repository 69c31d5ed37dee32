import { describe, expect, test } from 'vitest'
import { mergeShards } from '../../harness/files/merge.ts'
import { defineRule, idTokenClaims, refuses } from '../../harness/index.ts'
import { referenceConfig, score, scoreReference } from '../../harness/testing/reference.ts'
import { casesIn, isFinding } from '../../reports/result.ts'
import { catalogue } from '../catalogue.ts'
import { casesOf, knownIds } from '../entries.ts'
import { SETUPS } from '../testing/setups.ts'
import { CAUSES } from './all.ts'

const implicit = { request: { response_type: 'id_token', response_mode: 'form_post', code_challenge: null } }
const hybrid = { request: { response_type: 'code id_token', response_mode: 'form_post' } }
const causesOf = async (settings, only) =>
  (await scoreReference(settings, { only })).target.causes.map(({ title, cases }) => [title, cases.length])

test('a cause names only IDs that exist', () => {
  const ids = knownIds(casesOf(catalogue))
  const named = CAUSES.flatMap(({ covers, shownBy = [], refutedBy = [], needsPass = [] }) =>
    [covers, shownBy, refutedBy, needsPass].flat(),
  )
  expect(named.filter((id) => !ids.includes(id))).toEqual([])
})

test.each(catalogue)('$id words its finding, and rates each refusal', ({ finding, cases, ratings = {} }) => {
  const { otherwise, whenValid: _, ...own } = ratings
  expect(finding).toMatch(/^[A-Z].{15,}[^.]$/)
  expect(Object.keys(own).filter((name) => !cases[name])).toEqual([])
  expect(Object.keys(cases).filter((name) => cases[name].expected === 'rejected' && !own[name] && !otherwise)).toEqual(
    [],
  )
})

describe.each([
  ['with PKCE', {}, 'low'],
  ['without PKCE', { request: { code_challenge: null } }, 'high'],
])('an RP that reads no ID token, %s,', (_name, settings, impact) => {
  test('gets a few causes, the first of which says so, and each finding is in one', async () => {
    const { target } = await scoreReference({ ...settings, flaws: ['id-token-never-read'] })
    const findings = casesIn([target]).filter(({ testCase }) => isFinding(testCase.verdict))
    expect(findings.length).toBeGreaterThan(40)
    expect(target.causes.length).toBeLessThanOrEqual(8)
    expect(target.causes[0]).toMatchObject({ title: 'Does not read the ID token at all', impact })
    expect(target.causes.flatMap(({ cases }) => cases).sort()).toEqual(
      findings.map(({ testCase }) => testCase.id).sort(),
    )
    expect(findings.filter(({ testCase }) => !testCase.impact || !testCase.usableBy)).toEqual([])
  })
})

test.each([
  ['signature-unchecked', 'id-token/signature', [['Never checks the signature of an ID token', 8]]],
  ['signature-unchecked', 'id-token/signature/invalid', [['Accepts an ID token that the OP did not sign', 1]]],
  [
    'signature-unchecked alg-none-unchecked alg-unknown-not-verified',
    'id-token/signature/payload-swapped,id-token/alg-none/plain,id-token/alg/unknown',
    [['Checks neither the signature of an ID token nor its algorithm', 3]],
  ],
  ['sub-64-characters', 'id-token/valid/sub-255,id-token/valid/pairwise', [['Refuses a sub of 255 characters', 1]]],
  [
    'discovery-slash-kept',
    'discovery/issuer/trailing-slash,discovery/issuer/tenant-path',
    [['Cannot find the discovery document of an issuer that ends in a slash', 1]],
  ],
  ['trusts-jwk-header', 'id-token/signature', [['Takes the key for a signature from the token itself', 1]]],
  ['iss-unchecked', 'id-token/iss', [['Never checks the issuer of an ID token', 10]]],
  ['iss-normalised', 'id-token/iss', [['Accepts an ID token whose issuer is not exactly the right one', 3]]],
  [
    'falls-back-to-userinfo',
    'id-token/present,id-token/iss/wrong',
    [['Signs a user in without a readable ID token', 5]],
  ],
])('%s, run on %s, has no wider cause than the verdicts show', async (flaw, only, causes) => {
  expect(await causesOf({ flaws: flaw.split(' ') }, only.split(','))).toEqual(causes)
})

test.each([
  ['id-token/aud/wrong', 'aud-unchecked', {}, 'low'],
  ['id-token/aud/wrong', 'aud-unchecked', implicit, 'high'],
  ['id-token/aud/wrong,transport/tls', 'aud-unchecked tls-unchecked', {}, 'high'],
  ['id-token/iss/trailing-slash', 'iss-normalised', implicit, 'low'],
  ['id-token/signature/invalid', 'signature-unchecked', {}, 'low'],
  ['id-token/signature/invalid', 'signature-unchecked', implicit, 'critical'],
  ['id-token/signature/invalid', 'signature-unchecked tls-unchecked', {}, 'critical'],
  ['id-token/signature/invalid', 'signature-unchecked tls-expiry-unchecked', {}, 'low'],
  ['id-token/signature/invalid,front-channel/pair', 'signature-unchecked', hybrid, 'low'],
  ['id-token/signature/invalid,front-channel/pair', 'signature-unchecked pair-unchecked', hybrid, 'critical'],
  ['id-token/exp/past', 'exp-unchecked', implicit, 'low'],
  ['id-token/exp/past,id-token/nonce/wrong', 'exp-unchecked nonce-unchecked', implicit, 'high'],
  ['id-token/nonce/wrong', 'nonce-unchecked', {}, 'low'],
  ['id-token/nonce/wrong', 'nonce-unchecked pkce-not-sent', {}, 'high'],
  ['callback/state/wrong', 'state-unchecked', {}, 'low'],
  ['callback/state/wrong', 'state-unchecked', SETUPS['state-only'], 'high'],
  ['id-token/valid/sub-255', 'sub-64-characters', {}, 'interop'],
  ['logout/back-channel/signature-invalid', 'signature-unchecked', SETUPS.logout, 'high'],
  ['logout/back-channel/signature-invalid', 'logout-refusal-is-500', SETUPS.logout, 'low'],
  ['access-token/jwt/alg-none', 'alg-none-unchecked', SETUPS.api, 'critical'],
  ['access-token/jwt/aud-wrong', 'aud-unchecked', SETUPS.api, 'high'],
])('the impact of %s with %s (%#)', async (ids, flaws, setup, impact) => {
  const only = ids.split(',')
  const { cases } = await scoreReference({ ...setup, flaws: flaws.split(' ') }, { only })
  expect(cases[only[0]].impact).toBe(impact)
})

test('shards that are merged get the impact and the causes of the whole run', async () => {
  const { config } = await referenceConfig({ ...implicit, flaws: ['exp-unchecked', 'nonce-unchecked'] })
  const only = ['id-token/exp/past', 'id-token/nonce/wrong']
  const shards = []
  for (const index of [1, 2])
    shards.push({ file: `${index}`, result: (await score(config, { only, shard: { index, count: 2 } })).result })
  expect(shards[0].result.targets[0].causes[0].impact).toBe('low')
  expect(mergeShards(shards).targets[0].causes).toEqual((await score(config, { only })).target.causes)
})

test("a user's own rule has the impact that it states, and else one that --fail-on high sees", async () => {
  const rule = (name, more) =>
    defineRule({
      id: `acme/${name}`,
      title: 'Refuses a guest',
      level: 'must',
      spec: { label: 'Acme', url: 'https://acme.example/' },
      risk: 'A guest gets in.',
      fix: 'Read the claim.',
      cases: {
        guest: refuses(
          'guest is true',
          idTokenClaims(() => ({ guest: true })),
        ),
      },
      ...more,
    })
  const rules = [rule('plain'), rule('rated', { impact: 'low', finding: 'Lets a guest in' })]
  const { target } = await scoreReference({ config: { rules } }, { only: ['acme'] })
  expect(target.causes.map(({ title, impact, usableBy }) => [title, impact, usableBy])).toEqual([
    ['Breaks the rule "Refuses a guest"', 'high', 'A guest gets in.'],
    ['Lets a guest in', 'low', 'A guest gets in.'],
  ])
})

test('a hybrid RP that verifies only the token in the browser is not said to verify none', async () => {
  const routes = (_usual, { rp, signatures }) => {
    rp.identityIn = async ({ id_token }) => signatures.parse(id_token).claims
  }
  const only = ['id-token/signature/payload-swapped', 'id-token/signature/empty']
  expect(await causesOf({ ...hybrid, routes, userinfo: false }, only)).toEqual([
    [expect.stringContaining('beside the code'), 2],
  ])
  expect(await causesOf({ ...hybrid, flaws: ['signature-unchecked'] }, only)).toEqual([
    [expect.stringMatching(/^Never/), 2],
  ])
})
