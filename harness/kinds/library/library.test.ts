import { expect, test } from 'vitest'
import { withFlaws } from '../../../examples/reference-rp/flaws/all.ts'
import { assemble, connect } from '../../../examples/reference-rp/parts.ts'
import { cli, resultIn, scratch } from '../../testing/cli.ts'
import { ROOT, referenceConfig, score } from '../../testing/reference.ts'

async function scoreLibrary(flaws, only, wrap = (finish) => finish) {
  const { config, origin } = await referenceConfig()
  const library = async (setup) => {
    const parts = withFlaws(assemble({ ...setup, port: new URL(origin).port }), flaws)
    const { rp, requests } = parts
    await connect(parts)
    return {
      startLogin: () => requests.begin().then(({ url, pending }) => ({ url, checks: pending })),
      finishLogin: wrap(({ url }, pending) => rp.finish(Object.fromEntries(new URL(url).searchParams), pending)),
      refresh: (user) => parts.refresh.renew(user),
      startLogout: ({ tokens }) =>
        `${parts.discovery.metadata.end_session_endpoint}?${flaws.includes('logout-without-hint') ? '' : `id_token_hint=${tokens.id_token}`}`,
      verifyLogoutToken: (token) => parts.logoutTokens.validate(token),
    }
  }
  const { issuer, client, stateDir } = config
  return score({ issuer, client, stateDir, library, timeouts: { page: 2 } }, { only })
}

test('a library meets the same cases, but for those about cookies and pages', async () => {
  const { verdicts } = await scoreLibrary(
    ['exp-unchecked', 'userinfo-sub-unchecked'],
    ['id-token/iss/wrong', 'id-token/exp/past', 'callback/binding', 'keys/selection/bare-key', 'userinfo/sub/wrong'],
  )
  expect(Object.values(verdicts)).toEqual(['pass', 'fail', 'skip', 'skip', 'pass', 'pass', 'pass', 'fail'])
})

test('a library that refreshes and logs out is scored on that, and not on the sessions of the stand-in', async () => {
  const only = ['refresh', 'logout']
  const strict = await scoreLibrary([], only)
  expect(strict.unpassed).toEqual([])
  expect(Object.keys(strict.verdicts).filter((id) => strict.verdicts[id] === 'skip')).toEqual([
    ...['session-ended', 'state-wrong', 'state-missing'].map((name) => `logout/rp-initiated/${name}`),
    'logout/back-channel/sid-and-sub',
    ...['valid', 'sid-wrong', 'iss-wrong'].map((name) => `logout/front-channel/${name}`),
    ...['changed', 'other-origin'].map((name) => `logout/session-check/${name}`),
  ])
  const flaws = ['refresh-sub-unchecked', 'logout-without-hint', 'logout-nonce-unchecked']
  expect((await scoreLibrary(flaws, only)).unpassed.map((line) => line.replace(/:.*/s, ''))).toEqual([
    'warn refresh/id-token/sub-differs',
    'warn logout/rp-initiated/request',
    'fail logout/back-channel/nonce-present',
  ])
})

test('a library that hangs gets no pass, and one that refuses everything is not scored', async () => {
  const hangs =
    (finish) =>
    (...args) =>
      finish(...args).catch(() => new Promise(() => {}))
  expect((await scoreLibrary([], ['id-token/iss/wrong'], hangs)).verdicts).toEqual({
    'id-token/iss/wrong': 'inconclusive',
  })
  expect((await scoreLibrary(['exp-in-milliseconds'], ['id-token/iss/wrong'])).target.error).toContain(
    'The library threw: the token fails the exp check',
  )
})

test('openid-client is scored as a library', async () => {
  const cwd = scratch()
  await cli(
    [
      'run',
      '--config',
      `${ROOT}examples/library/gauntlet.config.ts`,
      '--only',
      'id-token/signature/invalid,id-token/aud-trust/extra-untrusted,keys/selection/bare-key',
    ],
    { cwd },
  )
  expect(Object.values(resultIn(cwd).verdicts)).toEqual(['fail', 'pass', 'pass'])
})
