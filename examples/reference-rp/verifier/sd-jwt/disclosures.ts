import { ensure, Unreadable } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { listOf } from '../../tokens/claims.ts'
import { isObject, sha256 } from '../jwt.ts'

/** The disclosures of one presentation by their digests, and the digests that have been met so far. */
export interface Walk {
  sent: Map<string, unknown[]>
  met: Set<string>
}

const placeholderIn = (element: unknown): unknown =>
  isObject(element) && Object.keys(element).length === 1 ? element['...'] : undefined

/** RFC 9901 7.1, steps 3 to 5. */
export class Disclosures {
  /** The issuer's payload, with what the holder disclosed in the place of the digests. */
  applyTo({ _sd_alg, ...payload }: Json, disclosed: string[]): Json {
    ensure(this.knowsHash(_sd_alg), `the digests are made with ${_sd_alg}`)
    const sent = new Map(disclosed.map((text) => [sha256(text).toString('base64url'), this.parse(text)]))
    const walk = { sent, met: new Set<string>() }
    const claims = this.inObject(payload, walk)
    ensure(this.areAllReferenced(walk), 'no digest refers to one of the disclosures')
    return claims
  }

  knowsHash(name: unknown): boolean {
    return name === undefined || name === 'sha-256'
  }

  parse(text: string): unknown[] {
    try {
      const members = JSON.parse(Buffer.from(text, 'base64url').toString())
      if (Array.isArray(members)) return members
    } catch {
      // The refusal below covers it.
    }
    throw new Unreadable('a disclosure is not a JSON array')
  }

  inValue(value: unknown, walk: Walk): unknown {
    if (Array.isArray(value)) return this.inArray(value, walk)
    return isObject(value) ? this.inObject(value, walk) : value
  }

  inObject({ _sd, ...plain }: Json, walk: Walk): Json {
    const claims = new Map(Object.entries(plain).map(([name, value]) => [name, this.inValue(value, walk)]))
    for (const digest of listOf(_sd)) {
      const disclosure = this.find(String(digest), walk)
      if (!disclosure) continue
      ensure(this.fitsProperty(disclosure), 'the disclosure of a property is not a salt, a name and a value')
      const name = String(disclosure[1])
      ensure(this.isAllowedName(name), `a disclosure has the reserved name ${name}`)
      ensure(this.isFreeName(name, claims), `a disclosure has the name of another claim, ${name}`)
      claims.set(name, this.valueIn(disclosure, walk))
    }
    return Object.fromEntries(claims)
  }

  inArray(elements: unknown[], walk: Walk): unknown[] {
    return elements.flatMap((element) => {
      const digest = placeholderIn(element)
      if (typeof digest !== 'string') return [this.inValue(element, walk)]
      const disclosure = this.find(digest, walk)
      if (!disclosure) return []
      ensure(this.fitsElement(disclosure), 'the disclosure of an array element is not a salt and a value')
      return [this.valueIn(disclosure, walk)]
    })
  }

  /** A digest with no disclosure is a decoy, or stands for a claim that the holder keeps back. */
  find(digest: string, walk: Walk): unknown[] | undefined {
    ensure(this.isFirstUse(digest, walk), 'a digest occurs twice')
    walk.met.add(digest)
    return walk.sent.get(digest)
  }

  /** The value may hold more digests. */
  valueIn(disclosure: unknown[], walk: Walk): unknown {
    return this.inValue(disclosure.at(-1), walk)
  }

  isFirstUse(digest: string, { met }: Walk): boolean {
    return !met.has(digest)
  }

  fitsProperty(disclosure: unknown[]): boolean {
    return disclosure.length === 3 && typeof disclosure[1] === 'string'
  }

  fitsElement(disclosure: unknown[]): boolean {
    return disclosure.length === 2
  }

  isAllowedName(name: string): boolean {
    return name !== '_sd' && name !== '...'
  }

  isFreeName(name: string, claims: Map<string, unknown>): boolean {
    return !claims.has(name)
  }

  areAllReferenced({ sent, met }: Walk): boolean {
    return [...sent.keys()].every((digest) => met.has(digest))
  }
}
