import { deflateSync } from 'node:zlib'
import type { Context, Middleware } from 'koa'
import type { Authority } from '../credentials/authority.ts'
import { describeChain, signedBy } from '../credentials/sd-jwt.ts'
import { sendThrough } from '../credentials/sending.ts'
import type { Claims } from '../messages/messages.ts'
import type { MockOp } from '../mock-op.ts'
import { opUrl } from '../provider/urls.ts'
import { type Endpoint, newEvent, type OpEvent } from '../state/events.ts'
import type { Login } from '../state/login.ts'
import { seal } from '../tokens/seal.ts'
import { blankDraft } from '../tokens/signers.ts'
import type { IssuerContext, StatusList } from './messages.ts'

const METADATA_PATH = '/.well-known/jwt-vc-issuer'
const STATUS_PATH = '/status-lists/'
/** For a verifier that sends the browser to a wallet's web address. */
const WALLET_PATH = '/wallet'
/** Of a second issuer, which has working metadata and which nobody was told to trust. */
const IMPOSTOR_PATH = '/impostor'
const LIST_SIZE = 1024

export const impostorOf = (issuer: string): string => opUrl(issuer, IMPOSTOR_PATH)

export const validList = ({ signer }: Authority): StatusList => ({ size: LIST_SIZE, revoked: [], signer })

export const listFields = ({ size, revoked, signer }: StatusList): Claims => ({
  entries: size,
  revoked,
  'header.x5c': describeChain(signer.chain),
  signature: `made with ${signer.label}`,
})

function packed({ size, revoked }: StatusList): string {
  const bytes = Buffer.alloc(size / 8)
  for (const index of revoked) bytes.writeUInt8(bytes.readUInt8(index >> 3) | (1 << (index & 7)), index >> 3)
  return deflateSync(bytes).toString('base64url')
}

/** What the issuer of the wallet's credentials serves to verifiers: its keys, and its status lists. */
export class CredentialIssuer {
  readonly authority: Authority
  /** All presentations share the metadata. While this is set, that login's fault changes it. */
  metadataOf?: Login
  readonly #op: MockOp

  constructor(op: MockOp, authority: Authority) {
    this.#op = op
    this.authority = authority
  }

  statusListUri(login: Login): string {
    return opUrl(this.#op.issuer, STATUS_PATH + login.id)
  }

  middleware: Middleware = async (ctx, next) => {
    const base = new URL(this.#op.issuer).pathname.replace(/\/$/, '')
    const listOwner =
      ctx.path.startsWith(base + STATUS_PATH) && this.#op.findLogin(ctx.path.slice((base + STATUS_PATH).length))
    if (ctx.path === METADATA_PATH + base) await this.#metadata(ctx)
    else if (ctx.path === METADATA_PATH + base + IMPOSTOR_PATH) ctx.body = this.#impostorMetadata
    else if (listOwner) await this.#statusList(ctx, listOwner)
    else if (ctx.path === base + WALLET_PATH) ctx.body = 'The mock wallet has the request.'
    else await next()
  }

  get #impostorMetadata(): Claims {
    return { issuer: impostorOf(this.#op.issuer), jwks: { keys: [this.authority.impostor.jwk] } }
  }

  get #context(): IssuerContext {
    return { now: Math.floor(Date.now() / 1000), authority: this.authority }
  }

  #logged(ctx: Context, endpoint: Endpoint, login?: Login): OpEvent {
    const event = { ...newEvent(endpoint, ctx.method, `${ctx.protocol}://${ctx.host}${ctx.path}`), status: 200 }
    const log = login?.log ?? this.#op.sharedLog
    log.add(event)
    ctx.set('Access-Control-Allow-Origin', '*')
    ctx.res.once('finish', () => {
      event.completed = true
    })
    return event
  }

  async #metadata(ctx: Context): Promise<void> {
    const login = this.metadataOf
    const valid = { issuer: this.#op.issuer, jwks: { keys: [this.authority.signer.jwk] } }
    const outgoing = {
      name: 'issuerMetadata' as const,
      valid,
      hook: login?.fault.issuerMetadata,
      fieldsOf: (it: Claims) => it,
    }
    ctx.body = await sendThrough<Claims, IssuerContext>(
      this.#logged(ctx, 'issuer-metadata', login),
      outgoing,
      this.#context,
    )
  }

  async #statusList(ctx: Context, login: Login): Promise<void> {
    const context = this.#context
    const valid = validList(this.authority)
    const outgoing = { name: 'statusList' as const, valid, hook: login.fault.statusList, fieldsOf: listFields }
    const list = await sendThrough(this.#logged(ctx, 'status-list', login), outgoing, context)
    const claims = {
      iss: this.#op.issuer,
      sub: this.statusListUri(login),
      iat: context.now - 60,
      exp: context.now + 3600,
      ttl: 600,
      status_list: { bits: 1, lst: packed(list) },
    }
    ctx.body = (await seal(signedBy(blankDraft(claims, 'statuslist+jwt'), list.signer))).token
    ctx.set('content-type', 'application/statuslist+jwt')
  }
}
