import { decodeJwt } from 'jose'
import { FORM } from '../protocol/op-client.ts'
import { ensure } from '../refusal.ts'
import { type Flaws, replace, skip } from './flaw.ts'

export const userinfoFlaws: Flaws = {
  'userinfo-token-in-body': replace(
    'op',
    'userinfo',
    (_, { op, http }) =>
      (accessToken) =>
        http.fetch(op.urlOf('userinfo_endpoint'), {
          method: 'POST',
          headers: FORM,
          body: `access_token=${accessToken}`,
        }),
  ),
  'userinfo-token-in-query': replace(
    'op',
    'userinfo',
    (_, { op, http }) =>
      (accessToken) =>
        http.fetch(`${op.urlOf('userinfo_endpoint')}?access_token=${accessToken}`),
  ),
  'userinfo-token-twice': replace(
    'op',
    'userinfo',
    (_, { op }) =>
      (accessToken) =>
        op.get(`${op.urlOf('userinfo_endpoint')}?access_token=${accessToken}`, accessToken),
  ),
  'userinfo-bare-type-only': replace('userinfo', 'read', (usual) => async (response) => {
    ensure(response.headers.get('content-type') === 'application/json', 'UserInfo is not JSON')
    return usual(response)
  }),
  'resource-token-sent-to-userinfo': skip('rp', 'asksUserinfo'),
  'userinfo-json-only': replace('op', 'userinfo', (usual) => async (accessToken) => {
    const response = await usual(accessToken)
    ensure(response.headers.get('content-type')?.includes('json'), 'UserInfo is not JSON')
    return response
  }),
  'userinfo-jwt-only-decoded': replace('userinfo', 'verified', () => async (jwt) => decodeJwt(jwt)),
  'userinfo-jwt-claims-unchecked': skip('userinfo', 'checkParties'),
  'userinfo-sub-unchecked': skip('userinfo', 'isAbout'),
  'userinfo-sub-if-present': replace(
    'userinfo',
    'isAbout',
    (usual) => (subject, claims) => claims.sub === undefined || usual(subject, claims),
  ),
  'userinfo-sub-starts-with': replace(
    'userinfo',
    'isAbout',
    () =>
      (subject, { sub }) =>
        String(sub).startsWith(String(subject)),
  ),
  'userinfo-flat-only': replace('sources', 'resolved', () => async (claims) => {
    ensure(
      Object.values(claims).every((value) => typeof value !== 'object'),
      'UserInfo has a nested value',
    )
    return claims
  }),
  'sources-only-decoded': replace('sources', 'verified', () => async (jwt) => decodeJwt(jwt)),
  'sources-exp-unchecked': skip('sources', 'checkExpiry'),
}
