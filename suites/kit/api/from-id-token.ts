import type { Fault } from '../../../mock-op/messages/messages.ts'
import { isCommon } from '../needs.ts'
import type { Level, Rule } from '../rule.ts'
import { accepts, type Case, refuses } from './rules.ts'

const asAccessToken = ({ idToken, ...others }: Fault): Fault => ({ accessToken: idToken, ...others })

const inApiWords = (text: string): string =>
  text
    .replace(/\b(this|another) client\b/g, '$1 API')
    .replace('other clients', 'other APIs')
    .replace('the client ID', "the API's audience")

/** Its raised levels stay behind. No TLS excuses an API, whose tokens come from the caller. */
function borrowed(rule: Rule, name: string, level?: Level): Case {
  const original = rule.cases[name]
  if (!original) throw new Error(`${rule.id} has no case ${name}.`)
  const { expected, description, fault, twin, variants, caveat } = original
  const needs = [...(rule.needs ?? []), ...(original.needs ?? [])]
  if (!needs.every(isCommon) || typeof caveat === 'function')
    throw new Error(`${rule.id}/${name} asks for facts that only an RP has.`)
  return (expected === 'accepted' ? accepts : refuses)(inApiWords(description), asAccessToken(fault), {
    // An API may have a policy of its own on any claim.
    twin: twin && { ...twin, fault: asAccessToken(twin.fault), mayBeRefused: true },
    variants: variants && Object.fromEntries(Object.entries(variants).map(([form, it]) => [form, asAccessToken(it)])),
    needs,
    caveat,
    level,
  })
}

/** Those cases of an ID token rule, with the defect in the access token. `aud/empty` becomes `aud-empty`. */
export function fromIdToken(rule: Rule, names: string[], level?: Level): Record<string, Case> {
  const claim = rule.id.split('/')[1]
  return Object.fromEntries(names.map((name) => [`${claim}-${name}`, borrowed(rule, name, level)]))
}
