import { setTimeout as sleep } from 'node:timers/promises'
import { type Flaws, replace, skip } from './flaw.ts'

export const cibaFlaws: Flaws = {
  'two-hints': replace('backchannel', 'paramsFor', (usual) => (hint) => ({ ...usual(hint), login_hint_token: hint })),
  'backchannel-request-unsigned': ({ settings }) => {
    settings.registration = { ...settings.registration, backchannel_authentication_request_signing_alg: undefined }
  },
  'backchannel-request-without-nbf': replace('backchannel', 'jwtClaims', (usual) => () => ({
    ...usual(),
    nbf: undefined,
  })),
  'backchannel-request-repeats-scope': replace('backchannel', 'signed', (usual) => async (request) => ({
    ...(await usual(request)),
    scope: 'openid',
  })),
  'acknowledgement-unchecked': skip('backchannel', 'isUsable'),
  'acknowledgement-closed-schema': replace(
    'backchannel',
    'isUsable',
    (usual) => (answer) => usual(answer) && Object.keys(answer).length <= 3,
  ),
  'interval-at-most-two': replace('polling', 'intervalOf', (usual) => (answer) => Math.min(usual(answer), 2)),
  'slow-down-only-once': replace('polling', 'slowedBy', () => (_count, error) => (error === 'slow_down' ? 5 : 0)),
  // As a timer does, which fires whether or not the last poll is answered.
  'polls-on-a-timer': replace('polling', 'poll', (usual) => (id) => {
    const pending = sleep(1000).then(() => Response.json({ error: 'authorization_pending' }, { status: 400 }))
    return Promise.race([usual(id), pending])
  }),
  'retry-after-ignored': replace('polling', 'retryAfter', () => () => 0),
  'polls-through-errors': replace('polling', 'isPending', () => (error) => error !== 'invalid_grant'),
  'notification-token-constant': replace('backchannel', 'newToken', () => () => 'a-token-from-the-settings-file'),
  'notification-token-short': replace('backchannel', 'newToken', (usual) => () => usual().slice(0, 12)),
  'ping-token-unchecked': skip('ciba', 'isOwnToken'),
  'ping-token-any-open': replace(
    'ciba',
    'isOwnToken',
    (_usual, { ciba }) =>
      (bearer) =>
        [...ciba.waiting.values()].some(({ token }) => token === bearer),
  ),
}
