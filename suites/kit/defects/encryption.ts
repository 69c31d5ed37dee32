import type { JwtDraft, LoginContext } from '../../../mock-op/messages/messages.ts'
import { type Edit, edit } from './edits.ts'

export type Encryption = NonNullable<JwtDraft['encryption']>

export const encrypted = (
  change: (valid: Encryption, context: LoginContext) => Promise<Encryption> | undefined,
): Edit<JwtDraft> =>
  edit(['encryption'], async (draft, context) => ({
    ...draft,
    encryption: draft.encryption && (await change(draft.encryption, context)),
  }))
