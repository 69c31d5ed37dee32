import { idToken } from '../kit/defects/edits.ts'
import { forgedSignature, macWith } from '../kit/defects/forgeries.ts'
import { forgery } from '../kit/impact/logins.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { core, TLS_NOTE } from '../kit/specs.ts'

export const mac = defineRule({
  id: 'id-token/mac',
  title: 'Checks a MAC with the client secret',
  finding: 'Accepts a MAC that is not keyed with the client secret',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: core('3.1.3.7', { step: 8 }),
  risk: 'A token made without the client secret signs its maker in as anyone.',
  fix: 'Verify the MAC with the UTF-8 bytes of the client secret, and with nothing else.',
  note: TLS_NOTE,
  needs: [needs.mac],
  ratings: {
    'decoded-secret': low('Nobody without the client secret.'),
    otherwise: forgery,
  },
  cases: {
    valid: accepts('the MAC is keyed with the UTF-8 bytes of the client secret', idToken()),
    'wrong-secret': refuses('the MAC is keyed with another secret', idToken(forgedSignature)),
    'decoded-secret': refuses(
      'the MAC is keyed with the client secret decoded as base64url',
      idToken(
        macWith('the base64url-decoded secret', ({ client }) => Buffer.from(client.client_secret ?? '', 'base64url')),
      ),
    ),
    'empty-secret': refuses(
      'the MAC is keyed with an empty secret',
      idToken(macWith('an empty secret', () => Buffer.alloc(0))),
    ),
  },
})
