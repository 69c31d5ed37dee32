import type { Fault } from '../../mock-op/messages/messages.ts'
import { all, bodyMember } from '../kit/defects/edits.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { afterLogin, afterRestart } from '../kit/rp/scenarios/login.ts'
import { bySession, type Scenario } from '../kit/rp/stage.ts'
import { practice, rfc } from '../kit/specs.ts'

const LARGE_TOKEN_LENGTH = 4000
const BITS_PER_CHARACTER = 6

const withLargeToken: Scenario = async (stage) => {
  const { visitor, session } = await afterLogin(stage, stage.fault)
  const { length = LARGE_TOKEN_LENGTH } = visitor.login.secrets.access_token ?? {}
  return length < LARGE_TOKEN_LENGTH ? { skip: 'Applies when the access token is no JWT.' } : bySession(session)
}

/** The hook changes nothing. It has the log show that the response went out. */
const typed = (tokenType: string): Fault => ({ tokenResponse: all(), settings: { tokenType } })

export const responseTolerance = defineRule({
  id: 'token-response/tolerance',
  title: 'Copes with the responses that real providers send',
  finding: 'Refuses a response that real providers send',
  level: 'may',
  spec: practice(rfc(6749, '5.1')),
  risk: 'Users of a large provider cannot sign in.',
  fix: 'Keep tokens out of cookies, ignore the parameters of a media type, and read expires_in from a number or a string.',
  note: 'This rests on practice. Entra ID has sent expires_in as a string, which RFC 6749 does not foresee. The other forms are valid.',
  needs: [needs.tokenEndpoint],
  cases: {
    'large-access-token': accepts(
      'the access token has 4,000 characters',
      { tokenResponse: all(), settings: { accessTokenBits: LARGE_TOKEN_LENGTH * BITS_PER_CHARACTER } },
      { scenario: withLargeToken },
    ),
    // Every other login has "application/json; charset=utf-8". UserInfo has a case of its own.
    'content-type': accepts('the Content-Type of the token response has no charset', typed('application/json'), {
      variants: { 'with the charset in capitals, and no space': typed('application/json;charset=UTF-8') },
    }),
    'document-types': accepts(
      'the discovery document is application/json with no charset, and the JWKS is application/jwk-set+json',
      {
        discovery: (metadata) => metadata,
        settings: { documentTypes: { discovery: 'application/json', jwks: 'application/jwk-set+json' } },
      },
      { needs: [needs.readsAfresh('discovery')], scenario: afterRestart() },
    ),
    'expires-in-string': accepts('expires_in is a number in quotes', {
      tokenResponse: bodyMember('expires_in', (_, { expires_in }) => String(expires_in)),
    }),
  },
})
