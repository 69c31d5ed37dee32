import { expect, test } from 'vitest'
import { scoreReference } from '../../harness/testing/reference.ts'

test.each([
  ['okta', [undefined, ['unrelated'], ['orders:read-none'], ['before', 'orders:read', 'after']]],
  ['entra', [undefined, 'unrelated', 'orders:read-none', 'before orders:read after']],
])('each scope case changes the scp of a token of %s', async (provider, expected) => {
  const api = { audience: 'orders', flaws: ['api-typ-unchecked'], config: { provider, scope: 'orders:read' } }
  const { cases } = await scoreReference(api, { only: ['access-token/scope'] })
  const sent = Object.values(cases).map(({ evidence }) => evidence.messages[0].sent)
  expect(sent.map((fields) => fields['claims.scp'])).toEqual(expected)
  expect(sent.filter((fields) => 'claims.scope' in fields)).toEqual([])
})
