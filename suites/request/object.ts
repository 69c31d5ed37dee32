import * as needs from '../kit/rp/needs.ts'
import { type Case, defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { rfc } from '../kit/specs.ts'

/** These identify the client and the object itself, and so stand outside it. */
const OUTSIDE = ['client_id', 'client_assertion_type']

const complete = (by: 'value' | 'reference'): Case =>
  inspected(
    `the request object, sent by ${by}, holds every parameter of the request`,
    ({ login }) => {
      const { inside = [], beside = [] } = login.log.since().find((event) => event.requestObject)?.requestObject ?? {}
      const left = beside.filter((name) => !inside.includes(name) && !OUTSIDE.includes(name))
      return left.length > 0
        ? `The request has ${left.join(', ')} beside the request object and not in it, where the OP ignores it.`
        : undefined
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
  level: 'must',
  spec: rfc(9101, '4'),
  risk: 'A parameter such as max_age or prompt is dropped without a word, or can be changed on the way.',
  fix: 'Put every parameter in the request object, and repeat outside it only what the OP needs there.',
  cases: { 'by-value': complete('value'), 'by-reference': complete('reference') },
})
