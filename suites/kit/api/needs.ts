import type { ApiPolicy } from '../../../mock-op/messages/messages.ts'
import { needOf } from '../needs.ts'
import type { Need } from './rules.ts'
import type { ApiFacts } from './stage.ts'

export const need = needOf<ApiFacts>

export const apiHas = (holds: (api: ApiPolicy) => unknown, otherwise: string): Need =>
  need(({ api }) => holds(api), otherwise)

export const forUsers = apiHas(({ workload }) => !workload, 'Applies to an API that has no "workload" in the config.')
