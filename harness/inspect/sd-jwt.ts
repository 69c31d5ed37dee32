import { createHash } from 'node:crypto'
import { membersOf } from '../../base/members.ts'
import { SetupError } from '../../base/setup-error.ts'
import type { Claims } from '../../mock-op/messages/messages.ts'
import { show } from './outcomes.ts'
import { decodeJws, withinDepth } from './token.ts'

type Jwt = ReturnType<typeof decodeJws>

export interface DecodedSdJwt {
  issuerJwt: Jwt
  /** By their digests. */
  disclosures: Map<string, unknown>
  keyBinding?: Jwt
  /** The claims with the disclosures in their places. */
  processed: unknown
  /** Why steps 3 to 5 of RFC 9901 7.1 refuse it. */
  problems: string[]
  /** What the sd_hash of a key binding must be. Absent when _sd_alg is unknown. */
  hash?: string
}

const HASHES = new Map([
  ['sha-256', 'sha256'],
  ['sha-384', 'sha384'],
  ['sha-512', 'sha512'],
])
const MAX_DEPTH = 100

/** A path may hold a tilde too, but no JWT before it. */
export const isSdJwt = (token: string): boolean => /^[\w-]+\.[\w-]*\.[\w-]*~[\w.~-]*$/.test(token)

/** Takes the SD-JWT out of a vp_token. Any other text stays as it is. */
export function onlyPresentationIn(text: string): string {
  const [first = text, another] = /^\s*[{[]/.test(text) ? text.split('"').filter(isSdJwt) : []
  if (another) throw new SetupError('This vp_token has several presentations. Give one of them.')
  return first
}

function decodeDisclosure(text: string, position: number): unknown {
  try {
    return withinDepth(JSON.parse(Buffer.from(text, 'base64url').toString()))
  } catch (error) {
    if (error instanceof SetupError) throw error
    throw new SetupError(
      `This is not an SD-JWT: disclosure ${position + 1} is not JSON in base64url. Was all of it copied?`,
    )
  }
}

/** Puts each disclosure where its digest is. */
class Unfolding {
  readonly problems: string[] = []
  readonly seen = new Set<string>()
  readonly #disclosures: Map<string, unknown>

  constructor(disclosures: Map<string, unknown>) {
    this.#disclosures = disclosures
  }

  value(value: unknown, depth = 0): unknown {
    if (depth > MAX_DEPTH)
      throw new SetupError(`The disclosures are nested over the limit of ${MAX_DEPTH} deep. No real credential's are.`)
    if (Array.isArray(value)) return value.flatMap((element) => this.#element(element, depth + 1))
    return typeof value === 'object' && value !== null ? this.#object(membersOf(value), depth + 1) : value
  }

  #element(element: unknown, depth: number): unknown[] {
    const members = membersOf(element)
    const digest = members['...']
    if (typeof digest !== 'string' || Object.keys(members).length > 1) return [this.value(element, depth)]
    return (
      this.#disclosure(digest, 2)
        ?.slice(1)
        .map((value) => this.value(value, depth)) ?? []
    )
  }

  #object({ _sd: digests, ...plain }: Claims, depth: number): Claims {
    const members = new Map(Object.entries(plain))
    for (const digest of Array.isArray(digests) ? digests : []) {
      const disclosure = this.#disclosure(String(digest), 3)
      if (!disclosure) continue
      const [, name, value] = disclosure
      if (typeof name !== 'string' || name === '_sd' || name === '...')
        this.problems.push(`a disclosure has the name ${show(name)}`)
      else if (members.has(name)) this.problems.push(`${show(name)} is disclosed where it already exists`)
      else members.set(name, value)
    }
    return Object.fromEntries([...members].map(([name, value]) => [name, this.value(value, depth)]))
  }

  #disclosure(digest: string, length: number): unknown[] | undefined {
    if (this.seen.has(digest)) return void this.problems.push(`the digest ${show(digest)} is there twice`)
    this.seen.add(digest)
    const disclosure = this.#disclosures.get(digest)
    if (disclosure === undefined || (Array.isArray(disclosure) && disclosure.length === length)) return disclosure
    return void this.problems.push(`${show(disclosure)} should have ${length} members`)
  }
}

export function decodeSdJwt(token: string): DecodedSdJwt {
  const [first = '', ...rest] = token.split('~')
  const last = rest.pop()
  if (last && !last.includes('.'))
    throw new SetupError('This is not an SD-JWT: it must end in a tilde or in a key binding JWT. Was all of it copied?')
  const issuerJwt = decodeJws(first)
  const { _sd_alg: name = 'sha-256', ...claims } = issuerJwt.claims
  const algorithm = HASHES.get(String(name))
  const hashOf = (text: string): string =>
    createHash(algorithm ?? 'sha256')
      .update(text)
      .digest('base64url')
  const disclosures = new Map(rest.map((text, position) => [hashOf(text), decodeDisclosure(text, position)]))
  const unfolding = new Unfolding(disclosures)
  const processed = unfolding.value(claims)
  const unreferenced = [...disclosures].filter(([digest]) => !unfolding.seen.has(digest))
  return {
    issuerJwt,
    disclosures,
    processed,
    keyBinding: last ? decodeJws(last) : undefined,
    problems: [
      ...unfolding.problems,
      ...unreferenced.map(([, disclosure]) => `no digest points to ${show(disclosure)}`),
      ...(disclosures.size < rest.length ? ['a disclosure is there twice'] : []),
    ],
    hash: algorithm && hashOf(token.slice(0, token.lastIndexOf('~') + 1)),
  }
}
