import type { Claims, Fault, JwtDraft, LoginContext } from '../../mock-op/messages/messages.ts'
import { claim, type Edit, OTHER_CLIENT, OTHER_ISSUER } from '../edits.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../forgeries.ts'
import * as needs from '../needs.ts'
import { accepts, type Case, type CaseOptions, defineRule, type Need, refuses } from '../rule.ts'
import { afterLogin } from '../scenarios/login.ts'
import { ignoresData, marker, namelessIdToken, showsMarker } from '../scenarios/marked-data.ts'
import { inspected } from '../scenarios/request.ts'
import { core } from '../specs.ts'
import { bySession, eventsAt, type Scenario, unknown } from '../stage.ts'

const marked = (more: (context: LoginContext, claims: Claims) => Claims = () => ({})): Fault => ({
  userinfo: (claims, context) => ({ ...claims, ...marker(context), ...more(context, claims) }),
  ...namelessIdToken,
})

const ignored = ignoresData('a UserInfo response', afterLogin, marked())

export const userinfoSubject = defineRule({
  id: 'userinfo/sub',
  title: 'Uses UserInfo only when it is about the same user',
  level: 'must',
  spec: core('5.3.2'),
  risk: "With a swapped access token, one user's session gets another's name, email and roles.",
  fix: "Require that the sub of the UserInfo response equals the ID token's, and use none of its values otherwise.",
  needs: [needs.userinfo],
  cases: {
    wrong: refuses(
      'UserInfo is about another user',
      marked(({ stranger }) => ({ sub: stranger.sub })),
      { scenario: ignored },
    ),
    suffix: refuses(
      "the sub of UserInfo is the ID token's with more added",
      marked((_, { sub }) => ({ sub: `${sub}x` })),
      { scenario: ignored },
    ),
    missing: refuses(
      'UserInfo has no sub',
      marked(() => ({ sub: undefined })),
      { scenario: ignored },
    ),
  },
})

const signedUserinfo = needs.registers('userinfo_signed_response_alg')
const encryptedUserinfo = needs.registers('userinfo_encrypted_response_alg')

const badJwt = (description: string, userinfoJwt: Edit<JwtDraft>, options?: CaseOptions): Case =>
  refuses(description, { userinfoJwt, ...marked() }, { needs: [signedUserinfo], scenario: ignored, ...options })

/** An RP that cannot read the response may drop it and stay signed in. */
const showsUserinfo: Scenario = async (stage) => {
  const outcome = await afterLogin(stage, stage.fault)
  if (!outcome.session.signedIn || showsMarker(outcome)) return bySession(outcome.session)
  return unknown(
    'The RP stays signed in and shows nothing of the UserInfo response. Show the name or email from it on the signedIn page.',
  )
}

const goodJwt = (description: string, registered: Need): Case =>
  accepts(description, marked(), { needs: [registered], scenario: showsUserinfo })

export const userinfoJwt = defineRule({
  id: 'userinfo/jwt',
  title: 'Validates a UserInfo response that comes as a JWT',
  level: 'should',
  spec: core('5.3.4'),
  risk: 'The signature that the client registered for protects nothing.',
  fix: 'Decrypt the response where that is registered, verify its signature, and check its iss and aud.',
  needs: [needs.userinfo],
  cases: {
    signed: goodJwt('UserInfo is a signed JWT', signedUserinfo),
    encrypted: goodJwt('UserInfo is an encrypted JWT', encryptedUserinfo),
    'signature-invalid': badJwt('another key made the signature', forgedSignature),
    'iss-wrong': badJwt('iss names another issuer', claim('iss', OTHER_ISSUER)),
    'aud-wrong': badJwt('aud names another client', claim('aud', OTHER_CLIENT)),
    unsigned: badJwt('alg is none', algNone(), withKid({ userinfoJwt: algNoneWithKid(), ...marked() })),
  },
})

const STANDARD_CLAIMS = {
  address: { street_address: '1 Example Road\nFlat 2', locality: 'Exampleton', country: 'NZ' },
  phone_number: '+1 555 0100',
  phone_number_verified: false,
  birthdate: '0000-02-29',
  updated_at: 1_700_000_000,
}

export const userinfoRequest = defineRule({
  id: 'userinfo/request',
  title: 'Asks for UserInfo in the recommended way, and takes the standard claims',
  level: 'should',
  spec: core('5.3.1'),
  risk: 'The login fails with an OP that takes only the header, or for a user who has an address.',
  fix: 'Send the access token in the Authorization header, and expect objects, numbers and booleans among the claims.',
  needs: [needs.userinfo],
  cases: {
    'bearer-header': inspected('the access token is in the Authorization header', (visitor) =>
      eventsAt(visitor, 'userinfo').some(({ params }) => params.tokenIn !== 'header')
        ? 'The access_token is in the body of the request.'
        : undefined,
    ),
    'scope-claims': accepts('UserInfo has claims of the scopes profile, address and phone', {
      userinfo: (claims) => ({ ...claims, ...STANDARD_CLAIMS }),
    }),
  },
})
