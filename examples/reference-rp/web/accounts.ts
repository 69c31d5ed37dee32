import type { Json } from '../settings.ts'

const FIRST_NUMBER = 1001

/** The app's own users, each of whom gets a number at their first login. */
export class Accounts {
  readonly #numbers = new Map<unknown, number>()
  #next = FIRST_NUMBER

  numberOf(claims: Json): number {
    const keys = this.keysOf(claims)
    const number = keys.map((key) => this.#numbers.get(key)).find(Boolean) ?? this.#next++
    for (const key of keys) this.#numbers.set(key, number)
    return number
  }

  /** What an account is found by. There is one issuer. */
  keysOf({ sub }: Json): unknown[] {
    return [sub]
  }
}
