import type { CaseOptions } from '../rp/rules.ts'
import { subject } from './edits.ts'

/** Where the config pins the user, an app may turn away any other sub, or offer it a sign-up form. */
export const anotherUser: CaseOptions = {
  twin: {
    change: 'another sub',
    fault: subject(({ persona }) => persona.sub),
    advice: 'Let the app take new users, and leave sub and email out of "claims".',
  },
}
