import { membersOf } from '../../base/members.ts'
import { COUNTRY } from '../credentials/authority.ts'
import type { Claims } from '../messages/messages.ts'
import type { Persona } from '../state/personas.ts'
import type { WantedClaim } from './messages.ts'

/** Whose claims they are, and what the config adds or replaces. */
export interface Subject {
  persona: Persona
  given: Claims
  now: number
}

const ADDRESS = { street_address: 'Musterweg 1', locality: 'Berlin', postal_code: '10115', country: COUNTRY }
const BORN = '1984-01-26'
/** The bytes that begin and end a JPEG. */
export const PORTRAIT = '/9j/2Q=='

const day = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 10)

/** By the names that the EUDI PID and the mDL have. */
function usualClaims({ persona, now }: Subject): Claims {
  const [issued, expires] = [day(now - 86_400), day(now + 365 * 86_400)]
  return {
    ...persona,
    ...ADDRESS,
    address: ADDRESS,
    birthdate: BORN,
    birth_date: BORN,
    age_birth_year: Number(BORN.slice(0, 4)),
    age_in_years: Math.floor((now - Date.parse(BORN) / 1000) / (365.25 * 86_400)),
    place_of_birth: { locality: ADDRESS.locality, country: COUNTRY },
    nationalities: [COUNTRY],
    nationality: [COUNTRY],
    sex: 0,
    issue_date: issued,
    issuance_date: issued,
    date_of_issuance: issued,
    expiry_date: expires,
    date_of_expiry: expires,
    issuing_country: COUNTRY,
    issuing_jurisdiction: `${COUNTRY}-BE`,
    un_distinguishing_sign: 'D',
    driving_privileges: [{ vehicle_category_code: 'B' }],
    portrait: PORTRAIT,
  }
}

/** What the query hints at, what the config says, what such a claim usually is, or text that only this persona has. */
export function valueFor({ path, values = [] }: WantedClaim, subject: Subject): unknown {
  const names = path.filter((step) => typeof step === 'string')
  const name = names.at(-1) ?? ''
  const given = membersOf(subject.given)
  const usual = usualClaims(subject)
  const isAge = /^age_over_\d+$/.test(name) || names.at(-2) === 'age_equal_or_over'
  const own = Object.hasOwn(usual, name) ? usual[name] : isAge || `${name} of ${subject.persona.preferred_username}`
  const value = values[0] ?? given[names.join('.')] ?? (Object.hasOwn(given, name) ? given[name] : own)
  return typeof path.at(-1) !== 'string' && Array.isArray(value) ? value[0] : value
}

function placed(owner: unknown, [step, ...rest]: WantedClaim['path'], value: unknown): unknown {
  if (step === undefined) return owner ?? value
  if (typeof step === 'string')
    return { ...membersOf(owner), [step]: placed(new Map(Object.entries(membersOf(owner))).get(step), rest, value) }
  const items = Array.isArray(owner) ? owner : []
  const length = Math.max(items.length, (step ?? 0) + 1)
  return Array.from({ length }, (_, index) => placed(items[index], rest, value))
}

/** A JSON object in which each of the paths leads to something. */
export const claimsFor = (wanted: WantedClaim[], subject: Subject): Claims =>
  membersOf(wanted.reduce<unknown>((claims, claim) => placed(claims, claim.path, valueFor(claim, subject)), {}))
