import type { Fault, JwtDraft } from '../../mock-op/messages/messages.ts'
import { azpSelf, trusted } from '../kit/defects/audiences.ts'
import { all, bodyMember, claim, type Edit, idToken, OTHER_CLIENT, without } from '../kit/defects/edits.ts'
import { fromOpDirectly } from '../kit/impact/logins.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import {
  acceptsRefresh,
  followsRotation,
  ignoresRefreshedToken,
  keepsRefreshToken,
  markedToken,
} from '../kit/rp/scenarios/refresh.ts'
import { core, practice, rfc } from '../kit/specs.ts'

const refreshed = (...edits: Edit<JwtDraft>[]): Fault => ({ refreshedIdToken: all(markedToken, ...edits) })

const used = { scenario: acceptsRefresh }
const ignored = { scenario: ignoresRefreshedToken() }

export const refreshedIdToken = defineRule({
  id: 'refresh/id-token',
  title: 'Takes a refreshed ID token only for the same user, issuer and client',
  finding: 'Mishandles the ID token of a refresh',
  level: 'must',
  spec: core('12.2'),
  risk: 'A session changes hands at a refresh, or ends at each one.',
  fix: 'Validate a refreshed ID token like the first, compare its iss, sub and aud with the first, and require neither it nor its nonce. Keep the old refresh token unless a new one comes.',
  note: 'Core 12.2 tells the OP what to issue. The musts for iss and aud come from the validation of any ID token. No step tells the RP to compare sub, so that is a should.',
  needs: [needs.action('refresh'), needs.tokenEndpoint],
  ratings: { otherwise: fromOpDirectly },
  cases: {
    valid: accepts('an ordinary refresh', refreshed(), used),
    'no-nonce': accepts('the new ID token has no nonce', refreshed(without('nonce')), {
      ...used,
      needs: [needs.sends('nonce')],
    }),
    'same-nonce': accepts(
      'the new ID token repeats the nonce of the login',
      refreshed(claim('nonce', ({ request }) => request.nonce)),
      {
        ...used,
        needs: [needs.sends('nonce')],
      },
    ),
    'no-id-token': accepts(
      'the response has no ID token',
      { refreshResponse: bodyMember('id_token', undefined) },
      used,
    ),
    rotated: accepts(
      'the response has a new refresh token, and the old one is spent',
      {},
      { scenario: followsRotation, spec: rfc(6749, '6') },
    ),
    'not-rotated': accepts(
      'the response has no refresh token, and the old one stays good',
      { refreshResponse: bodyMember('refresh_token', undefined), settings: { keepsRefreshToken: true } },
      { scenario: keepsRefreshToken, level: 'should', spec: practice(rfc(6749, '6')) },
    ),
    'no-expires-in': accepts(
      'the response has no expires_in',
      { refreshResponse: bodyMember('expires_in', undefined) },
      { ...used, spec: rfc(6749, '5.1') },
    ),
    'iss-differs': refuses(
      'the new ID token has another iss',
      refreshed(claim('iss', ({ tenant }) => tenant('other'))),
      ignored,
    ),
    'sub-differs': refuses(
      'the new ID token has another sub',
      refreshed(claim('sub', ({ stranger }) => stranger.sub)),
      { ...ignored, level: 'should', needs: [needs.anyUser] },
    ),
    'aud-differs': refuses('the new ID token has another aud', refreshed(claim('aud', OTHER_CLIENT)), ignored),
    // These two pass the checks of a first ID token. Core 12.2 forbids them to the OP, and does not tell the RP to look.
    'aud-grows': refuses(
      'the new ID token has a second audience, and azp names this client in both',
      {
        ...refreshed(
          claim('aud', (context) => [context.client.client_id, trusted(context)]),
          azpSelf,
        ),
        ...idToken(azpSelf),
      },
      { scenario: ignoresRefreshedToken({ ...refreshed(azpSelf), ...idToken(azpSelf) }), level: 'may' },
    ),
    'nonce-differs': refuses('the new ID token has another nonce', refreshed(claim('nonce', 'another-nonce')), {
      ...ignored,
      level: 'may',
      needs: [needs.sends('nonce')],
    }),
  },
})
