import { z } from 'zod'
import type { Persona } from '../../mock-op/state/personas.ts'
import { httpUrl } from './client-schema.ts'
import { code } from './code-only.ts'

/** @public Runs one request to its end. To refuse, it throws, or returns null or false. */
export type CibaFunction = (user: Persona) => unknown

/** The keys of one HTTP request to the app. */
export const appRequest = z.strictObject({
  url: httpUrl,
  method: z.enum(['GET', 'POST']).optional().describe('By default POST.'),
  headers: z.record(z.string(), z.string()).optional(),
  body: z
    .union([z.string(), z.record(z.string(), z.unknown())])
    .optional()
    .describe('Text goes as a form, unless a header says JSON, and anything else as JSON.'),
})

const request = appRequest.extend({
  url: httpUrl.describe(
    'For CIBA, {email}, {sub} or {preferred_username} names the user: here, in the body or in a header.',
  ),
  method: appRequest.shape.method.describe(
    "By default POST. A verifier's URL is opened as a page, unless there is a method, a header or a body.",
  ),
  click: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe("On a verifier's page: what to click for the request to show."),
})

const outcome = z.strictObject({
  approved: z.string().min(1).describe('Text that shows only once the app has taken the result as a yes.'),
  url: httpUrl
    .optional()
    .describe(
      "Where to ask, if not in the answer or on the page. It may hold the user, or {answer.NAME} from that answer's JSON. A verifier's may also hold {request.NAME} and {redirect.NAME}.",
    ),
  refused: z.string().min(1).optional().describe('Text that shows only once the request has failed.'),
})

/** For the kinds whose app is asked to start something, and then for its outcome. */
export const requestKeys = {
  request: z
    .union([request, code<CibaFunction>()])
    .describe('How to make a CIBA client or a verifier start a request.'),
  outcome: outcome.optional().describe('How to see what came of that request.'),
}

export type AppRequest = z.output<typeof appRequest>
export type RequestConfig = z.output<typeof request>
export type OutcomeConfig = z.output<typeof outcome>
