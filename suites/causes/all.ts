import { callCauses } from './calls.ts'
import { issuanceCauses } from './issuances.ts'
import { loginCauses } from './logins.ts'
import { presentationCauses } from './presentations.ts'

/** A finding that none of these takes has its own rule for a cause. */
export const CAUSES = [...loginCauses, ...callCauses, ...presentationCauses, ...issuanceCauses]
