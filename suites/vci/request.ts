import type { OpEvent } from '../../mock-op/state/events.ts'
import { low } from '../kit/impact/rating.ts'
import { flawed, type Observation, unknown } from '../kit/outcome.ts'
import { vci } from '../kit/specs.ts'
import { choosing } from '../kit/wallet/faults.ts'
import { batches, need } from '../kit/wallet/needs.ts'
import { accepts, defineRule } from '../kit/wallet/rules.ts'
import { inspecting, unlessLapsed } from '../kit/wallet/scenarios.ts'
import { eventsAt, type WalletStage } from '../kit/wallet/stage.ts'

const NOTIFICATION_WAIT_MS = 3000

async function encrypts(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  return eventsAt(receipt.issuance, 'credential').length > 0
    ? unlessLapsed(receipt, 'encryption')
    : { skip: 'Applies when the wallet deals with an issuer that requires encryption. It asked for no credential.' }
}

async function notifies(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  const answered = (): OpEvent[] => eventsAt(receipt.issuance, 'notification').filter(({ status }) => status > 0)
  if (!(await stage.until(() => answered().length > 0, NOTIFICATION_WAIT_MS)))
    return unknown('The wallet sent no notification this time, as it may.')
  const refused = answered().find(({ error }) => error)
  return refused ? flawed(`The notification was refused with ${refused.error}.`) : unlessLapsed(receipt, 'notification')
}

export const request = defineRule({
  id: 'vci/request',
  title: "Asks for a credential in the form that the issuer's metadata and token response call for",
  finding: 'Sends a request that a strict issuer refuses',
  level: 'must',
  spec: vci('8.2'),
  risk: 'A strict issuer refuses the wallet, and a lax one takes a key proof that could be replayed.',
  fix: "Send proofs with the issuer as aud and its nonce, and no more than batch_size. Name the credential by the token response's identifier where it has one. Encrypt both ways where the metadata requires it.",
  ratings: {
    proof: low('Nobody, unless an issuer takes such a proof.'),
    encrypted: low('Nobody, unless they can read what TLS carries, as a proxy of the issuer can.'),
  },
  cases: {
    proof: accepts(
      "each key proof has its typ, the issuer as aud, an iat and the issuer's nonce",
      {},
      {
        spec: vci('F.1'),
        scenario: inspecting('proof'),
      },
    ),
    'configuration-id': accepts(
      'the token response has no authorization_details, so the request names the configuration',
      {},
      {
        needs: [need(({ asksByDetails }) => !asksByDetails, 'Applies when the wallet sends no authorization_details.')],
        scenario: inspecting('identifier'),
      },
    ),
    'credential-identifier': accepts(
      'the token response has credential_identifiers, so the request names one of those',
      choosing({ namesIdentifiers: true }),
      { scenario: inspecting('identifier') },
    ),
    encrypted: accepts(
      'the metadata requires encryption of the request and the response',
      choosing({ requiresEncryption: true }),
      {
        scenario: encrypts,
      },
    ),
    'batch-limit': accepts('batch_size is 2', choosing({ batchSize: 2 }), {
      spec: vci('12.2.4'),
      needs: [batches],
      scenario: inspecting('batch'),
      variants: { 'with no batch_credential_issuance': choosing({ batchSize: 1 }) },
    }),
    notification: accepts(
      'a notification has the access token, the notification_id and a defined event',
      {},
      {
        spec: vci('11.1'),
        needs: [need((wallet) => wallet.notifies, 'Applies when the wallet sends notifications.')],
        scenario: notifies,
      },
    ),
  },
})
