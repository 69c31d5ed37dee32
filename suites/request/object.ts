import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type Case, defineRule } from '../kit/rp/rules.ts'
import { inspected, outsideFlaw, requestObjectOf } from '../kit/rp/scenarios/request.ts'
import { rfc } from '../kit/specs.ts'

const complete = (by: 'value' | 'reference'): Case =>
  inspected(
    `the request object, sent by ${by}, holds every parameter of the request`,
    (visitor) => {
      const object = requestObjectOf(visitor)
      return object && outsideFlaw(object)
    },
    {
      needs: [
        needs.need(
          ({ requestObject }) => requestObject?.by === by,
          `Applies when the RP sends a request object by ${by}.`,
        ),
      ],
    },
  )

export const requestObject = defineRule({
  id: 'request/object',
  title: 'Puts the whole request in its request object',
  finding: 'Leaves parameters out of its request object',
  level: 'should',
  spec: rfc(9101, '4'),
  risk: 'A parameter such as max_age or prompt can be changed on the way, and an OP that follows RFC 9101 drops it without a word.',
  fix: 'Put every parameter in the request object, and repeat outside it only what the OP needs there.',
  note: 'Core 6.1 and 6.3.3 let parameters stand outside the object, and the OP then merges them. RFC 9101 and RFC 9126 3 do not.',
  raised: { objectOnly: 'must', fapi1: 'must', fapi2: 'must' },
  ratings: {
    ...each(
      ['by-value', 'by-reference'],
      low('Nobody, unless the RP also fails to check what those parameters ask for.'),
    ),
  },
  cases: { 'by-value': complete('value'), 'by-reference': complete('reference') },
})
