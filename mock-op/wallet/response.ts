import { createPublicKey } from 'node:crypto'
import { CompactEncrypt, calculateJwkThumbprint, type JWK } from 'jose'
import { membersOf, textOf } from '../../base/members.ts'
import type { Authority } from '../credentials/authority.ts'
import { hashOf } from '../credentials/disclosures.ts'
import { sdJwtFields, sdJwtVc, sealSdJwt } from '../credentials/sd-jwt.ts'
import { sendThrough } from '../credentials/sending.ts'
import { draftFields, memberFields } from '../messages/fields.ts'
import type { Claims, Hook, JwtDraft } from '../messages/messages.ts'
import type { OpEvent } from '../state/events.ts'
import type { Login } from '../state/login.ts'
import type { KeyPair } from '../tokens/keys.ts'
import { seal } from '../tokens/seal.ts'
import { claimsFor, type Subject, valueFor } from './claims.ts'
import { impostorOf } from './issuer.ts'
import { mdocFields, sealMdoc } from './mdoc.ts'
import type { Choice, MdocDraft, WalletContext, WalletMessages, WalletRequest, WalletResponse } from './messages.ts'
import { encryptionKeyOf, responseUriOf } from './request.ts'

/** Forms that the specs allow side by side. Calibration finds those that the verifier takes. */
export interface Habits {
  /** An SD-JWT names its key by a kid alone, and has no x5c. */
  omitsChain?: boolean
  /** A self-issued subject is the thumbprint itself, and no URN. */
  hasBareSubject?: boolean
}

export interface Holding {
  issuer: string
  authority: Authority
  holder: KeyPair
  habits: Habits
  /** From the config. */
  claims: Claims
  statusListUri: string
}

type Own = Omit<WalletMessages, 'statusList' | 'issuerMetadata'>

const DAY = 86_400
const THUMBPRINT_URN = 'urn:ietf:params:oauth:jwk-thumbprint:sha-256:'

const bareKey = ({ jwk: { kty, crv, x, y } }: KeyPair): JWK => ({ kty, crv, x, y })

const selectionFields = (choices: Choice[]): Claims =>
  Object.fromEntries(
    choices.flatMap(({ id, format, type, claims }, index) => {
      const name = choices.findIndex((other) => other.id === id) < index ? `${id}, again` : id
      return [
        [`${name}: type`, `${type} (${format})`],
        [`${name}: claims`, claims.map(({ path }) => path.map((step) => step ?? '*').join('.'))],
      ]
    }),
  )

function responseFields({ params: { vp_token, id_token, ...params }, enc }: WalletResponse): Claims {
  const tokens = { vp_token: vp_token && Object.keys(membersOf(vp_token)), id_token: id_token && 'a self-issued token' }
  return memberFields({ ...tokens, ...params, encryption: enc ?? 'none' })
}

async function encrypted({ params, enc = '' }: WalletResponse, jwk: JWK): Promise<Claims> {
  const alg = jwk.alg ?? (jwk.kty === 'RSA' ? 'RSA-OAEP-256' : 'ECDH-ES')
  const response = await new CompactEncrypt(Buffer.from(JSON.stringify(params)))
    .setProtectedHeader({ alg, enc, kid: jwk.kid })
    .encrypt(createPublicKey({ key: { ...jwk }, format: 'jwk' }))
  return { response }
}

/** Makes the answer to one request. Each part passes through the login's fault, and is logged on the event. */
export class ResponseMaker {
  readonly #login: Login
  readonly #holding: Holding
  readonly #event: OpEvent
  readonly #context: WalletContext
  readonly #subject: Subject

  constructor(login: Login, request: WalletRequest, holding: Holding, event: OpEvent) {
    const { persona, stranger, notes } = login
    const { issuer, authority, statusListUri } = holding
    const now = Math.floor(Date.now() / 1000)
    this.#login = login
    this.#holding = holding
    this.#event = event
    this.#context = { now, authority, stranger, request, notes, statusListUri, otherIssuer: impostorOf(issuer) }
    this.#subject = { persona, given: holding.claims, now }
  }

  /** The parameters that go to the verifier. */
  async make(): Promise<Claims> {
    const { request } = this.#context
    const key = encryptionKeyOf(request)
    const ciphers = membersOf(request.params.client_metadata).encrypted_response_enc_values_supported
    const valid = {
      params: memberFields({
        vp_token: request.choices.length > 0 ? await this.#vpToken() : undefined,
        id_token: request.asksForIdToken ? await this.#idToken() : undefined,
        state: request.origin ? undefined : request.params.state,
      }),
      enc: key && (textOf(membersOf(ciphers)[0]) ?? 'A128GCM'),
    }
    const response = await this.#send('walletResponse', valid, responseFields)
    return key && response.enc ? encrypted(response, key) : memberFields(response.params)
  }

  #send<Name extends keyof Own>(
    name: Name,
    valid: Own[Name],
    fieldsOf: (message: Own[Name]) => Claims,
    isHooked = true,
  ): Promise<Own[Name]> {
    const hooks: { [Each in keyof Own]?: Hook<Own[Each], WalletContext> } = isHooked ? this.#login.fault : {}
    return sendThrough(this.#event, { name, valid, hook: hooks[name], fieldsOf }, this.#context)
  }

  async #vpToken(): Promise<Claims> {
    const choices = await this.#send('selection', this.#context.request.choices, selectionFields)
    const token = new Map<string, string[]>()
    for (const choice of choices) {
      const alike = choices.filter(({ format }) => format === choice.format)
      const isHooked = choice === alike.at(this.#login.fault.settings?.faultsFirst ? 0 : -1)
      const made = await (choice.format === 'mso_mdoc' ? this.#mdoc(choice, isHooked) : this.#sdJwt(choice, isHooked))
      token.set(choice.id, [...(token.get(choice.id) ?? []), made])
    }
    return Object.fromEntries(token)
  }

  #byHolder(typ: string, claims: Claims): JwtDraft {
    const { alg, privateKey: key } = this.#holding.holder
    return { header: { alg, typ }, claims, signer: { alg, key, label: "the holder's key" } }
  }

  async #sdJwt({ type, claims }: Choice, isHooked: boolean): Promise<string> {
    const { issuer, authority, holder, habits } = this.#holding
    const { now, request } = this.#context
    const signer = habits.omitsChain ? { ...authority.signer, chain: [] } : authority.signer
    const valid = sdJwtVc({
      signer,
      issuer,
      vct: type,
      holder: bareKey(holder),
      claims: claimsFor(claims, this.#subject),
      now,
    })
    const sdJwt = await sealSdJwt(await this.#send('sdJwt', valid, sdJwtFields, isHooked))
    const aud = request.origin ? `origin:${request.origin}` : request.params.client_id
    // Made after the fault, or every case would test sd_hash.
    const binding = this.#byHolder('kb+jwt', { iat: now, aud, nonce: request.params.nonce, sd_hash: hashOf(sdJwt) })
    const { token = '' } = await seal(await this.#send('keyBinding', binding, draftFields, isHooked))
    return sdJwt + token
  }

  async #mdoc({ type, claims }: Choice, isHooked: boolean): Promise<string> {
    const { authority, holder } = this.#holding
    const { now, request } = this.#context
    const key = encryptionKeyOf(request)
    const shown = claims.map((claim) => ({
      namespace: String(claim.path[0]),
      name: String(claim.path[1]),
      value: valueFor(claim, this.#subject),
    }))
    const withheld = {
      namespace: shown[0]?.namespace ?? type,
      name: 'eye_colour_at_birth',
      value: 'blue',
      isWithheld: true,
    }
    const transcript = {
      verifier: request.origin ?? String(request.params.client_id),
      nonce: String(request.params.nonce),
      thumbprint: key && (await calculateJwkThumbprint(key)),
      responseUri: responseUriOf(request),
    }
    const valid: MdocDraft = {
      docType: type,
      elements: [withheld, ...shown],
      mso: { docType: type, signed: now - DAY, validFrom: now - DAY, validUntil: now + 30 * DAY },
      signer: authority.signer,
      holder,
      device: { key: holder, transcript },
    }
    return sealMdoc(await this.#send('mdoc', valid, mdocFields, isHooked))
  }

  async #idToken(): Promise<string | undefined> {
    const { holder, habits } = this.#holding
    const { now, request } = this.#context
    const { name, email } = this.#login.persona
    const sub = habits.hasBareSubject ? holder.kid : THUMBPRINT_URN + holder.kid
    const { client_id: aud, nonce } = request.params
    const claims = { iss: sub, sub, aud, nonce, iat: now, exp: now + 600, sub_jwk: bareKey(holder), name, email }
    return (await seal(await this.#send('selfIssuedToken', this.#byHolder('JWT', claims), draftFields))).token
  }
}
