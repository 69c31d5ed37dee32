import { createHash } from 'node:crypto'
import { faker } from '@faker-js/faker/locale/en'

export interface Persona {
  sub: string
  name: string
  given_name: string
  family_name: string
  preferred_username: string
  email: string
  email_verified: boolean
}

/** So that a name reads the same in HTML, JSON and a URL. */
const lettersOf = (name: string): string => name.replace(/[^A-Za-z]/g, '')

/** The same seed and label give the same persona, whatever else ran before. */
export function personaFor(seed: number, label: string): Persona {
  const digest = createHash('sha256').update(`${seed}/${label}`).digest()
  faker.seed([digest.readUInt32BE(0), digest.readUInt32BE(4)])
  const given_name = lettersOf(faker.person.firstName())
  const family_name = lettersOf(faker.person.lastName())
  // The suffix keeps apart two personas of one name in an RP's user table.
  const preferred_username = `${given_name}.${family_name}.${faker.string.numeric(6)}`.toLowerCase()
  return {
    sub: faker.string.uuid(),
    name: `${given_name} ${family_name}`,
    given_name,
    family_name,
    preferred_username,
    email: `${preferred_username}@${faker.helpers.arrayElement(['example.com', 'example.net', 'example.org'])}`,
    email_verified: true,
  }
}

/** What is not given is the same in every run, since the RP may have kept the account. */
export const pinnedPersona = (user: Partial<Persona>): Persona => ({ ...personaFor(0, 'pinned'), ...user })
