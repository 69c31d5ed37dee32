import { anyUser } from '../rp/needs.ts'
import type { CaseOptions, Need } from '../rp/rules.ts'
import { subject } from './edits.ts'

/** An app that admits one user may turn away any other sub, or offer it a sign-up form. */
export const anotherUser = (...needs: Need[]): CaseOptions => ({
  needs: [...needs, anyUser],
  twin: {
    change: 'another sub',
    fault: subject(({ persona }) => persona.sub),
    advice: 'Let the app take new users, or move sub and email from "claims" to "user".',
  },
})
