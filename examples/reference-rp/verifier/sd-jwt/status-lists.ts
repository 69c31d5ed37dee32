import { inflateSync } from 'node:zlib'
import type { Http } from '../../protocol/http.ts'
import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { LEEWAY, now } from '../../tokens/claims.ts'
import { isSignedWith, type Jwt, membersOf, parseJwt } from '../jwt.ts'
import type { IssuerKeys } from './issuer-keys.ts'

type Uses = { http: Http; issuerKeys: IssuerKeys }

interface StatusList {
  bits: number
  bytes: Buffer
}

const VALID = 0

/** Token Status List 8.3. A credential whose status cannot be learnt is refused. */
export class StatusLists {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async check({ status }: Json): Promise<void> {
    if (status === undefined) return
    const { uri, idx } = membersOf(membersOf(status).status_list)
    ensure(typeof uri === 'string' && typeof idx === 'number', 'the status names no place in a list')
    const list = await this.listAt(uri)
    ensure(this.isInRange(idx, list), 'the index is outside the status list')
    ensure(this.isValid(this.statusAt(idx, list)), 'the credential is revoked or suspended')
  }

  async listAt(uri: string): Promise<StatusList> {
    const response = await this.#uses.http.fetch(uri, { headers: { accept: 'application/statuslist+jwt' } })
    ensure(response.ok, `the status list answered ${response.status}`)
    const token = parseJwt(await response.text(), 'the status list')
    const { sub, exp, status_list } = token.claims
    ensure(await this.isSigned(token), 'the signature of the status list is wrong')
    ensure(token.header.typ === 'statuslist+jwt', `the status list has the typ ${token.header.typ}`)
    ensure(sub === uri, 'the status list is that of another URI')
    ensure(exp === undefined || Number(exp) > now() - LEEWAY, 'the status list has expired')
    const { bits, lst } = membersOf(status_list)
    ensure(bits === 1 || bits === 2 || bits === 4 || bits === 8, `the status list has ${bits} bits for each entry`)
    return { bits, bytes: inflateSync(Buffer.from(String(lst), 'base64url')) }
  }

  async isSigned(token: Jwt): Promise<boolean> {
    return isSignedWith(token, await this.#uses.issuerKeys.candidates(token))
  }

  isInRange(index: number, { bits, bytes }: StatusList): boolean {
    return Number.isInteger(index) && index >= 0 && index * bits < bytes.length * 8
  }

  /** Entries fill each byte from its least significant bit. */
  statusAt(index: number, { bits, bytes }: StatusList): number {
    const offset = index * bits
    return ((bytes[Math.floor(offset / 8)] ?? 0) >> (offset % 8)) & (2 ** bits - 1)
  }

  isValid(status: number): boolean {
    return status === VALID
  }
}
