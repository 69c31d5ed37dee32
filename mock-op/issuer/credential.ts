import type { JWK } from 'jose'
import { encoded, type SdJwtDraft } from '../credentials/disclosures.ts'
import { sdJwtVc, sealSdJwt } from '../credentials/sd-jwt.ts'
import type { Claims } from '../messages/messages.ts'
import { clock } from '../state/events.ts'
import { type Call, type Endpoint, nowInSeconds, type Occasion, refuseUnless, shown } from './call.ts'
import { readRequest, writeResponse } from './encryption.ts'
import type { Issuance } from './issuance.ts'
import { CLAIM_NAMES, CONFIGURATION_ID, VCT } from './metadata.ts'
import { send } from './outgoing.ts'
import { provenKeys } from './proofs.ts'
import { CREDENTIAL_IDENTIFIER, checkAccess } from './token.ts'

/** A timer may fire this much early. */
const TIMER_SLACK_MS = 100

export const validCredential = ({ issuance: { issuer, persona }, authority }: Occasion, holder: JWK): SdJwtDraft =>
  sdJwtVc({
    signer: authority.signer,
    issuer,
    vct: VCT,
    holder,
    claims: Object.fromEntries(CLAIM_NAMES.map((name) => [name, persona[name]])),
    now: nowInSeconds(),
  })

async function issued(call: Call, holder: JWK): Promise<string> {
  const draft = await send(call, 'issuedCredential', validCredential(call, holder))
  call.issuance.emailDisclosures.push(...draft.disclosures.filter(([, name]) => name === 'email').map(encoded))
  return sealSdJwt(draft)
}

export const validCredentialResponse = ({ secrets }: Issuance, credentials: string[]): Claims => ({
  credentials: credentials.map((credential) => ({ credential })),
  notification_id: secrets.notificationId,
})

/** With the credentials, or with the next of the deferrals. */
async function answer(call: Call, request: Claims, keys: JWK[], answers: number): Promise<void> {
  const { ctx, issuance } = call
  const interval = issuance.settings.deferrals?.[answers]
  if (interval) {
    ctx.status = 202
    await writeResponse(call, request, { transaction_id: issuance.secrets.transactionId, interval })
    issuance.deferred = { keys, answers: answers + 1, notBefore: clock() + interval * 1000 }
    return
  }
  issuance.deferred = undefined
  const credentials = await Promise.all(keys.map((key) => issued(call, key)))
  const response = await send(call, 'credentialResponse', validCredentialResponse(issuance, credentials))
  if (!response.error) return writeResponse(call, request, response)
  ctx.status = 400
  ctx.body = response
}

function inspectIdentifier(issuance: Issuance, request: Claims): void {
  const [name, value, other] = issuance.token?.hasIdentifiers
    ? ['credential_identifier', CREDENTIAL_IDENTIFIER, 'credential_configuration_id']
    : ['credential_configuration_id', CONFIGURATION_ID, 'credential_identifier']
  issuance.expect(
    'identifier',
    request[name] === value,
    `The ${name} of the request is ${shown(request[name])}, and not "${value}".`,
  )
  issuance.expect('identifier', request[other] === undefined, `The request has a ${other} beside its ${name}.`)
}

export const credential: Endpoint = async (call) => {
  await checkAccess(call)
  const request = await readRequest(call)
  inspectIdentifier(call.issuance, request)
  await answer(call, request, await provenKeys(call.issuance, request), 0)
}

export const deferredCredential: Endpoint = async (call) => {
  const { issuance, event } = call
  await checkAccess(call)
  const request = await readRequest(call)
  const { deferred, secrets } = issuance
  const isOpen = request.transaction_id === secrets.transactionId
  refuseUnless(deferred && isOpen, 'invalid_transaction_id', 'No transaction with this ID is open')
  const earlyMs = deferred.notBefore - event.at
  const problem = `The wallet came back ${(earlyMs / 1000).toFixed(1)} s before the interval was over.`
  issuance.expect('interval', earlyMs <= TIMER_SLACK_MS, problem)
  await answer(call, request, deferred.keys, deferred.answers)
}
