import { sharedKeys } from '../../config/keys.ts'
import { type CibaFunction, type OutcomeConfig, type RequestConfig, requestKeys } from '../../config/request-keys.ts'

export const cibaKeys = { client: sharedKeys.client, start: sharedKeys.start, ...requestKeys }

export interface CibaApp {
  request: RequestConfig | CibaFunction
  outcome?: OutcomeConfig
}
