import { type Fault, type JwtDraft, LOGOUT_EVENT } from '../../mock-op/messages/messages.ts'
import { all, claim, type Edit, header, MINUTE, OTHER_CLIENT, OTHER_ISSUER, without } from '../kit/defects/edits.ts'
import { algNone, algNoneWithKid, byUnregisteredAlg, forgedSignature, withKid } from '../kit/defects/forgeries.ts'
import { expiredAfterIat, oldIat } from '../kit/defects/times.ts'
import { outlivesLogout, unlessKept } from '../kit/impact/logins.ts'
import { each, high, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import {
  byBackChannel,
  endsSession,
  ignoresReplay,
  keepsSession,
  sparesOtherSession,
} from '../kit/rp/scenarios/logout.ts'
import { openid } from '../kit/specs.ts'

const token = (...edits: Edit<JwtDraft>[]): Fault => ({ logoutToken: all(...edits) })

const ends: CaseOptions = { scenario: endsSession(byBackChannel) }
const keeps: CaseOptions = { scenario: keepsSession(byBackChannel) }

const sidIsOptional = needs.need(
  ({ client }) => !client.backchannel_logout_session_required,
  'Applies unless the client registers backchannel_logout_session_required.',
)

export const backChannel = defineRule({
  id: 'logout/back-channel',
  title: 'Ends a session on a valid logout token, and on no other',
  finding: 'Mishandles a logout token',
  level: 'must',
  spec: openid('Back-Channel Logout 2.6', 'openid-connect-backchannel-1_0', 'Validation'),
  risk: 'A user who logged out stays signed in, anyone can sign out any user, or the OP cannot tell that a logout failed.',
  fix: 'Validate the token like an ID token, require the logout event and sub or sid, refuse a nonce, and answer 400 when any of that fails.',
  note: 'That a valid token must end the session is a reading of 2.7, which describes it with no keyword.',
  needs: [needs.registers('backchannel_logout_uri'), needs.signed],
  ratings: {
    ...each(['valid', 'sid-only', 'sub-only', 'extra-event'], outlivesLogout),
    ...each(
      ['signature-invalid', 'alg-none'],
      unlessKept(high("Anyone who knows a user's sub or sid can sign that user out. Nobody gets a session by it.")),
    ),
    'sid-and-sub': low('Nobody gets in by it. A logout in one browser signs the user out of the others.'),
    otherwise: unlessKept(
      low('Nobody gets a session by it. Whoever holds such a token of the OP can sign its user out.'),
    ),
  },
  cases: {
    valid: accepts('the logout token has sub, sid and an unknown claim, trace', token(claim('trace', 'abc')), ends),
    'sid-only': accepts('the logout token has sid and no sub', token(without('sub')), ends),
    'sub-only': accepts(
      'the logout token has sub and no sid, and so ends all sessions of the user',
      token(without('sid')),
      {
        needs: [sidIsOptional],
        scenario: endsSession(byBackChannel, { everywhere: true }),
      },
    ),
    'sid-and-sub': accepts('the logout token has sub and sid, and the user has a second session', token(), {
      level: 'may',
      needs: [needs.webApp],
      scenario: sparesOtherSession,
    }),
    'extra-event': accepts(
      'events has a second member, which extends the logout event',
      token(claim('events', { [LOGOUT_EVENT]: {}, 'https://events.example.com/logout-details': {} })),
      ends,
    ),
    'signature-invalid': refuses('another key made the signature', token(forgedSignature), keeps),
    'alg-none': refuses('alg is none', token(algNone()), { ...keeps, ...withKid(token(algNoneWithKid())) }),
    // Step 3 takes this from the ID token's step 7, which is a SHOULD.
    'alg-wrong': refuses('alg is one that the client did not register', token(byUnregisteredAlg), {
      ...keeps,
      level: 'should',
    }),
    'iss-wrong': refuses('iss names another issuer', token(claim('iss', OTHER_ISSUER)), keeps),
    'aud-wrong': refuses('aud names another client', token(claim('aud', OTHER_CLIENT)), keeps),
    expired: refuses('exp is ten minutes ago, and iat is before it', token(...expiredAfterIat(10 * MINUTE)), {
      ...keeps,
      ...oldIat(token, 10 * MINUTE),
    }),
    // exp came with errata set 1, and an OP from before it sends none.
    'exp-missing': refuses('exp is absent', token(without('exp')), { ...keeps, level: 'should' }),
    'events-missing': refuses('events is absent', token(without('events')), keeps),
    'events-wrong': refuses(
      'events names another event',
      token(claim('events', { 'http://schemas.openid.net/event/other': {} })),
      keeps,
    ),
    'nonce-present': refuses('there is a nonce', token(claim('nonce', 'n-0S6Wz')), keeps),
    'no-sub-or-sid': refuses('sub and sid are both absent', token(without('sub'), without('sid')), keeps),
    'id-token-instead': refuses(
      'the token is an ID token: it has the nonce of the login, and no events',
      token(
        header('typ', 'JWT'),
        without('events'),
        claim('nonce', ({ request }) => request.nonce),
      ),
      keeps,
    ),
    // Step 8 is optional.
    replayed: refuses(
      'a logout token with no sid comes again, after the user has logged in anew',
      token(without('sid')),
      {
        level: 'may',
        needs: [sidIsOptional],
        scenario: ignoresReplay,
      },
    ),
  },
})
