import { opMetadata, ownStatement, untrustedOp } from '../kit/defects/statements.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { federation } from '../kit/specs.ts'

const listing = (types?: string[]) => ownStatement(opMetadata('client_registration_types_supported', types))

export const registrationTypes = defineRule({
  id: 'federation/registration-types',
  title: 'Registers automatically only at an OP that offers it',
  finding: 'Tries automatic registration at an OP that does not offer it',
  level: 'may',
  spec: federation('12.1'),
  risk: "The user ends on the OP's error page, and the RP does not pass the OpenID Foundation's plan.",
  fix: 'Look for automatic in client_registration_types_supported before you send the user there.',
  note: "An OP that offers it must say so. No sentence makes the RP look, and the OpenID Foundation's plan requires that.",
  onlyWith: ['federation'],
  needs: [needs.registering('automatic'), needs.resolvesAfresh],
  ratings: { otherwise: low('Nobody. Such an OP refuses the request.') },
  cases: {
    missing: untrustedOp('the OP has no client_registration_types_supported', listing()),
    empty: untrustedOp('its client_registration_types_supported is empty', listing([])),
  },
})
