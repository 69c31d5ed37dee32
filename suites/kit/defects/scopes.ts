import type { JwtDraft } from '../../../mock-op/messages/messages.ts'
import { type Edit, edit } from './edits.ts'

/** Changes the scope wherever the provider has it: in `scope`, or in `scp` as text or as a list. */
export const scopeAs = (change: (granted: string) => string | undefined): Edit<JwtDraft> =>
  edit(['claims.scope', 'claims.scp'], (draft) => {
    const name = draft.claims.scp === undefined ? 'scope' : 'scp'
    const granted = draft.claims[name]
    const changed = change([granted].flat().join(' '))
    return { ...draft, claims: { ...draft.claims, [name]: Array.isArray(granted) ? changed?.split(' ') : changed } }
  })

export const withoutScope = scopeAs(() => undefined)
