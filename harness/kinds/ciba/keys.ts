import { z } from 'zod'
import type { Persona } from '../../../mock-op/state/personas.ts'
import { httpUrl } from '../../config/client-schema.ts'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'

/** @public Runs one request to its end. To refuse, it throws, or returns null or false. */
export type CibaFunction = (user: Persona) => unknown

const request = z.union([
  z.strictObject({
    url: httpUrl.describe('Here, in the body or in a header, {email}, {sub} or {preferred_username} names the user.'),
    method: z.enum(['GET', 'POST']).optional().describe('By default POST.'),
    headers: z.record(z.string(), z.string()).optional(),
    body: z
      .union([z.string(), z.record(z.string(), z.unknown())])
      .optional()
      .describe('Text goes as a form, and anything else as JSON.'),
  }),
  code<CibaFunction>(),
])

const outcome = z.strictObject({
  approved: z.string().min(1).describe('Text that the answer has only once the app has taken the result as a yes.'),
  url: httpUrl
    .optional()
    .describe(
      "For an app that answers the request at once: where to ask. It may hold the user, or {answer.NAME} from that answer's JSON.",
    ),
  refused: z
    .string()
    .min(1)
    .optional()
    .describe('With `url`: text that the answer has only once the request has failed.'),
})

export const cibaKeys = {
  client: sharedKeys.client,
  start: sharedKeys.start,
  request: request.describe('How to make a CIBA client start a request for a user.'),
  outcome: outcome.optional().describe('How to see what came of that request.'),
}

export type RequestConfig = z.output<typeof request>
export type OutcomeConfig = z.output<typeof outcome>

export interface CibaApp {
  request: RequestConfig
  outcome?: OutcomeConfig
}
