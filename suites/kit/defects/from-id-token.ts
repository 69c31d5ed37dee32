import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Case, Level, Rule } from '../rule.ts'

const asAccessToken = ({ idToken, ...others }: Fault): Fault => ({ accessToken: idToken, ...others })

const inApiWords = (text: string): string =>
  text
    .replace(/\b(this|another) client\b/g, '$1 API')
    .replace('other clients', 'other APIs')
    .replace('the client ID', "the API's audience")

function forApi(rule: Rule, name: string, level?: Level): Case {
  const original = rule.cases[name]
  if (!original) throw new Error(`${rule.id} has no case ${name}.`)
  const { description, fault, twin, variants, needs = [] } = original
  return {
    ...original,
    description: inApiWords(description),
    fault: asAccessToken(fault),
    // An API may have a policy of its own on any claim.
    twin: twin && { ...twin, fault: asAccessToken(twin.fault), mayBeRefused: true },
    variants: variants && Object.fromEntries(Object.entries(variants).map(([form, it]) => [form, asAccessToken(it)])),
    needs: [...(rule.needs ?? []), ...needs],
    // No TLS excuses an API: its tokens come from the caller.
    raised: undefined,
    level,
  }
}

/** Those cases of an ID token rule, with the defect in the access token. `aud/empty` becomes `aud-empty`. */
export function fromIdToken(rule: Rule, names: string[], level?: Level): Record<string, Case> {
  const claim = rule.id.split('/')[1]
  return Object.fromEntries(names.map((name) => [`${claim}-${name}`, forApi(rule, name, level)]))
}
