import { expect, test } from 'vitest'
import { show } from '../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../harness/testing/reference.ts'
import { SETUPS } from './testing/setups.ts'

test('an app that offers a sign-up form to a new sub with a known email is neither passed nor blamed for it', async () => {
  const routes = (usual, { sessions }) => {
    const owners = new Map()
    return {
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        if (ctx.status !== 303) return
        const { sub, email } = [...sessions.users.values()].at(-1).identity
        if (!owners.has(email)) owners.set(email, sub)
        if (owners.get(email) === sub) return
        ctx.remove('set-cookie')
        ctx.remove('location')
        show(ctx, 'That email is taken. Sign up with another.')
      },
    }
  }
  const only = ['id-token/valid/pairwise', 'id-token/sub/not-a-string']
  const scoreWith = (claims) => scoreReference({ flaws: ['sub-if-defined'], routes, config: { claims } }, { only })
  expect(Object.values((await scoreWith(undefined)).verdicts)).toEqual(['pass', 'warn'])
  const { cases } = await scoreWith({ sub: 'the-one-user', email: 'user@example.com' })
  for (const id of only) {
    expect(cases[id]).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining('also refuses a valid message with another sub'),
      evidence: { proofs: { twin: false } },
    })
  }
})

test('an RP that refuses any second audience gets no pass for an azp that it never checks', async () => {
  const { cases } = await scoreReference({ flaws: ['azp-unchecked'] }, { only: ['id-token/azp/missing'] })
  expect(cases['id-token/azp/missing']).toMatchObject({
    verdict: 'skip',
    reason: expect.stringMatching(/a second audience.*trustedAudiences/),
  })
})

test('an RP that refuses any azp gets no pass for an aud that it never checks', async () => {
  const flaws = ['aud-unchecked', 'azp-refused-with-one']
  const { verdicts } = await scoreReference({ flaws }, { only: ['id-token/aud/wrong', 'id-token/aud/wrong-with-azp'] })
  expect(Object.values(verdicts)).toEqual(['fail', 'inconclusive'])
})

test('an RP with endpoints of its own gets no pass for an issuer that it never checks', async () => {
  const routes = (_usual, { discovery: { metadata } }) => {
    for (const [name, url] of Object.entries(metadata))
      if (typeof url === 'string') metadata[name] = url.replace('/moved', '')
    metadata.issuer = new URL(metadata.token_endpoint).origin
  }
  const { verdicts } = await scoreReference(
    { flaws: ['discovery-issuer-unchecked', 'signature-unchecked'], routes },
    { only: ['discovery/issuer/mismatch'] },
  )
  expect(Object.values(verdicts)).toEqual(['skip'])
})

test('a pass on one form of a case says that another was left open', async () => {
  const routes = (usual) => ({
    async '/back-channel-logout'(ctx) {
      const body = Buffer.concat(await ctx.req.toArray()).toString()
      const { iat } = JSON.parse(Buffer.from(body.split('.')[1], 'base64url'))
      if (iat < Date.now() / 1000 - 120) return show(ctx, 'Too old', 400)
      await usual['/back-channel-logout'](
        Object.create(ctx, { method: { value: 'GET' }, querystring: { value: body } }),
      )
    },
  })
  const { cases } = await scoreReference({ ...SETUPS.logout, routes }, { only: ['logout/back-channel/expired'] })
  expect(cases['logout/back-channel/expired']).toMatchObject({
    verdict: 'pass',
    reason: expect.stringMatching(/left open.*an iat some minutes ago/),
  })
})

test('an RP that compares the azp of a refreshed token, and not its aud, is caught', async () => {
  const routes = (_usual, { refresh: part }) => {
    const refresh = part.renew.bind(part)
    part.renew = async (user) => {
      const refreshed = await refresh(user)
      return refreshed.claims.azp === user.identity.azp ? refreshed : user
    }
  }
  const { verdicts } = await scoreReference(
    { ...SETUPS.code, flaws: ['refresh-aud-not-compared'], routes },
    { only: ['refresh/id-token/aud-grows'] },
  )
  expect(Object.values(verdicts)).toEqual(['note'])
})

const needsSubAfterUserinfo = (_usual, { rp }) => {
  const finish = rp.finish.bind(rp)
  rp.finish = async (...login) => {
    const user = await finish(...login)
    if (!user.claims.sub) throw new Error('UserInfo has no sub')
    return user
  }
}

test.each([
  [
    { flaws: ['sub-unchecked'], routes: needsSubAfterUserinfo },
    'id-token/sub/empty',
    'only after it had called UserInfo',
  ],
  [{ flaws: ['exp-against-iat'] }, 'id-token/exp/zero', 'also before iat'],
  [
    { ...SETUPS.api, flaws: ['api-typ-unchecked'], config: { typ: 'JWT' } },
    'access-token/jwt/id-token-instead',
    'only its aud or its scope',
  ],
])('a pass that another check may have earned says so: %#', async (settings, id, caveat) => {
  expect((await scoreReference(settings, { only: [id] })).cases[id]).toMatchObject({
    verdict: 'pass',
    reason: expect.stringContaining(caveat),
  })
})
