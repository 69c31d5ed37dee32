import { z } from 'zod'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'
import { type OutcomeConfig, type RequestConfig, requestKeys } from '../../config/request-keys.ts'

/**
 * @public Makes one request with the library, passes its URL or its parameters to `present`, and verifies the
 * parameters that come back. To refuse, it throws, or returns null or false.
 */
export type VerifyFunction = (present: (request: string | object) => Promise<Record<string, string>>) => unknown

export const verifierKeys = {
  start: sharedKeys.start,
  request: requestKeys.request.optional(),
  outcome: requestKeys.outcome,
  verify: code<VerifyFunction>()
    .optional()
    .describe('For a library, in a .ts or .js config: in place of `request` and `outcome`.'),
  refusesRevoked: z.boolean().optional().describe('Its policy is to refuse a credential that is revoked.'),
}

export interface AppConfig {
  request: RequestConfig
  outcome: OutcomeConfig
}

export type VerifierApp = (AppConfig | { verify: VerifyFunction }) & { refusesRevoked?: boolean }

/** It is called as an API, and not opened as a page. */
export const isApi = ({ method, headers, body }: RequestConfig): boolean => (method ?? headers ?? body) !== undefined
