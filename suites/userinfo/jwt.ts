import type { JwtDraft } from '../../mock-op/messages/messages.ts'
import { claim, type Edit, OTHER_CLIENT, OTHER_ISSUER } from '../kit/defects/edits.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../kit/defects/forgeries.ts'
import { fromOpDirectly } from '../kit/impact/logins.ts'
import { unknown } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type Case, type CaseOptions, defineRule, type Need, refuses } from '../kit/rp/rules.ts'
import { afterLogin } from '../kit/rp/scenarios/login.ts'
import { showsMarker } from '../kit/rp/scenarios/marked-data.ts'
import { ignoresUserinfo, marked } from '../kit/rp/scenarios/userinfo.ts'
import { bySession, type Scenario } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

const signedUserinfo = needs.registers('userinfo_signed_response_alg')
const encryptedUserinfo = needs.registers('userinfo_encrypted_response_alg')

const badJwt = (description: string, userinfoJwt: Edit<JwtDraft>, options?: CaseOptions): Case =>
  refuses(description, { userinfoJwt, ...marked() }, { needs: [signedUserinfo], scenario: ignoresUserinfo, ...options })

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
  finding: 'Does not validate a UserInfo JWT as it should',
  level: 'should',
  spec: core('5.3.4'),
  risk: 'The signature that the client registered for protects nothing.',
  fix: 'Decrypt the response where that is registered, verify its signature, and check its iss and aud.',
  needs: [needs.userinfo],
  ratings: { otherwise: fromOpDirectly },
  cases: {
    signed: goodJwt('UserInfo is a signed JWT', signedUserinfo),
    encrypted: goodJwt('UserInfo is an encrypted JWT', encryptedUserinfo),
    'signature-invalid': badJwt('another key made the signature', forgedSignature),
    'iss-wrong': badJwt('iss names another issuer', claim('iss', OTHER_ISSUER)),
    'aud-wrong': badJwt('aud names another client', claim('aud', OTHER_CLIENT)),
    unsigned: badJwt('alg is none', algNone(), withKid({ userinfoJwt: algNoneWithKid(), ...marked() })),
  },
})
