import { type More, named, type OidfModule, VALID } from './module.ts'

const federation = named('openid-federation-client-', 'federation')

const STAYS_AWAY: More = { hasNoLogin: true, forbids: ['authorization'] }
const EITHER: More = { ...STAYS_AWAY, note: "The superior's statement is tried too." }
const UNSEEN: More = { note: 'The module ends once the token is issued. Here it must be refused.' }

export const FEDERATION_MODULES: OidfModule[] = [
  federation('test', `${VALID} federation/valid/direct`, {
    unchecked:
      "That the RP takes OP metadata with no issuer, and a token response with only an ID token. The RP's own chain.",
  }),
  federation('valid-unknown-client-registration-types-supported', 'federation/valid/unknown-registration-type', {
    note: 'A login must work.',
  }),
  federation('invalid-iss-in-entity-configuration', 'federation/statement/iss-wrong', EITHER),
  federation('invalid-sub-in-entity-configuration', 'federation/statement/sub-wrong', EITHER),
  federation('invalid-missing-exp-in-entity-configuration', 'federation/statement/exp-missing', EITHER),
  federation('invalid-missing-iat-in-entity-configuration', 'federation/statement/iat-missing', EITHER),
  federation(
    'invalid-missing-client-registration-types-supported',
    'federation/registration-types/missing',
    STAYS_AWAY,
  ),
  federation('invalid-empty-client-registration-types-supported', 'federation/registration-types/empty', STAYS_AWAY),
  federation('invalid-aud-in-id-token', 'id-token/aud/substring', UNSEEN),
  federation('invalid-iss-in-id-token', 'id-token/iss/suffix', UNSEEN),
]
