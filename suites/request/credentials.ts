import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { eventsAt } from '../kit/rp/stage.ts'
import { rfc } from '../kit/specs.ts'

export const credentials = defineRule({
  id: 'request/credentials',
  title: 'Form-encodes its Basic credentials',
  finding: 'Sends its Basic credentials without form-encoding',
  level: 'must',
  spec: rfc(6749, '2.3.1'),
  risk: 'Every login fails on the day that the OP issues a secret with a + or a % in it.',
  fix: 'Form-encode the client ID and the secret before you join them and apply base64.',
  needs: [
    needs.need(
      ({ clientAuth }) => clientAuth === 'client_secret_basic',
      'Applies when the RP uses client_secret_basic.',
    ),
    needs.need(
      ({ client }) => /[+%]/.test(client.client_secret ?? ''),
      'Applies when the client secret holds a + or a %.',
    ),
  ],
  cases: {
    'basic-encoding': inspected('a secret with reserved characters arrives form-encoded', (visitor) =>
      eventsAt(visitor, 'token').some(({ rawBasic }) => rawBasic)
        ? 'The Authorization header holds the secret without form-encoding.'
        : undefined,
    ),
  },
})
