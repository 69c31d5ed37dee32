import type { ApiPolicy, Fault, JwtDraft } from '../../../mock-op/messages/messages.ts'
import { need } from '../needs.ts'
import type { Need } from '../rule.ts'
import { all, type Edit } from './edits.ts'

export const accessToken = (...edits: Edit<JwtDraft>[]): Fault => ({ accessToken: all(...edits) })

export const apiHas = (holds: (api: ApiPolicy) => unknown, otherwise: string): Need =>
  need(({ policy }) => policy.api && holds(policy.api), otherwise)

export const forUsers = apiHas(({ workload }) => !workload, 'Applies to an API that has no "workload" in the config.')
