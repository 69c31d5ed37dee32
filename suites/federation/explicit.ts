import { authorityId } from '../../mock-op/federation/entities.ts'
import type { JwtDraft } from '../../mock-op/messages/messages.ts'
import { all, claim, type Edit } from '../kit/defects/edits.ts'
import { forgedSignature } from '../kit/defects/forgeries.ts'
import { untrustedOp } from '../kit/defects/statements.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import type { Case } from '../kit/rp/rules.ts'
import { defineRule } from '../kit/rp/rules.ts'
import type { Twin } from '../kit/rule.ts'
import { federation } from '../kit/specs.ts'

const twin: Twin = { change: 'a new registration', fault: { registrationResponse: all() } }

const response = (description: string, registrationResponse: Edit<JwtDraft>): Case =>
  untrustedOp(description, { registrationResponse }, { twin })

export const explicit = defineRule({
  id: 'federation/explicit',
  title: 'Validates the answer to its explicit registration',
  finding: 'Uses a registration that is not valid',
  level: 'must',
  spec: federation('12.2.5'),
  risk: "The RP works with another RP's registration, or with one made under a federation that it does not belong to.",
  fix: "Verify the response with the OP's vouched keys, and require your entity ID in aud and one of your own anchors in trust_anchor.",
  onlyWith: ['federation'],
  needs: [needs.registering('explicit'), needs.resolvesAfresh],
  ratings: { otherwise: low('Nobody, unless the OP misbehaves: the answer comes straight from it.') },
  cases: {
    'aud-wrong': response('aud names another RP', claim('aud', 'https://other-rp.invalid')),
    'anchor-unknown': response(
      'trust_anchor is one that the RP was not given',
      claim('trust_anchor', ({ main }) => authorityId(main.issuer, 'other-anchor')),
    ),
    forged: response('another key made the signature', forgedSignature),
  },
})
