import { expect, test } from 'vitest'
import { scoreReference } from '../../harness/testing/reference.ts'

const audience = 'https://api.example.com'

async function tokensFor(platform, subject) {
  const only = ['access-token/workload', 'access-token/jwt/expired']
  const { cases, unpassed } = await scoreReference({ audience, workload: { platform, subject } }, { only })
  expect(unpassed).toEqual([])
  return (name) => cases[`access-token/${name}`].evidence.messages[0].sent
}

test("a GitHub subject's IDs go in claims of their own, and each near miss changes what it would at GitHub", async () => {
  const sent = await tokensFor('github-actions', 'repo:acme@123/shop@456:ref:refs/heads/main')
  const partiesOf = (name) =>
    ['repository', 'repository_owner_id', 'repository_id'].map((claim) => sent(`workload/${name}`)[`claims.${claim}`])
  const another = expect.stringMatching(/^(?!(123|456)$)\d+$/)
  expect(partiesOf('valid')).toEqual(['acme/shop', '123', '456'])
  expect(partiesOf('other-repository')).toEqual(['acme/other-shop', '123', another])
  expect(partiesOf('other-owner')).toEqual(['other-acme/shop', another, another])
  expect(partiesOf('other-repository-id')).toEqual(['acme/shop', '123', another])
  expect(sent('workload/longer-repository-id')['claims.sub']).toBe('repo:acme@123/shop@4567:ref:refs/heads/main')
})

test('a Kubernetes token has an array in aud, and an nbf that is no second defect of an expired one', async () => {
  const sent = await tokensFor('kubernetes', 'system:serviceaccount:shop:orders')
  expect(sent('workload/valid')).toMatchObject({
    'claims.aud': [audience],
    'claims.kubernetes.io': { namespace: 'shop', serviceaccount: { name: 'orders', uid: expect.any(String) } },
  })
  expect(sent('jwt/expired')['claims.nbf']).toBeLessThanOrEqual(sent('jwt/expired')['claims.exp'])
})
