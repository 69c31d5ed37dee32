import type { Choice, Format } from '../../../mock-op/wallet/messages.ts'
import { needOf } from '../needs.ts'
import type { Need } from './rules.ts'
import type { VerifierFacts } from './stage.ts'

export const need = needOf<VerifierFacts>

/** The credential that a defect of this format is put in. */
export const faulted = ({ request }: VerifierFacts, format: Format): Choice | undefined =>
  request.choices.findLast((choice) => choice.format === format)

const NAMES: Record<Format, string> = { 'dc+sd-jwt': 'an SD-JWT VC', mso_mdoc: 'an mdoc' }

export const asksFor = (format: Format): Need =>
  need((facts) => faulted(facts, format), `Applies when the verifier asks for ${NAMES[format]}.`)

export const asksForCredential = need(
  ({ request }) => request.choices.length > 0,
  'Applies when the verifier asks for a credential.',
)

/** OpenID4VP 8.6 lets a verifier discard a bad presentation and go on, if the query can do without it. */
export const canTellDiscarding = need(
  ({ request: { choices }, showsClaims }) =>
    choices.every((it) => it.isRequired) || (showsClaims && choices.length === 1),
  'Applies when the query requires its credentials, or has one whose claims the outcome shows. Otherwise the verifier may go on without the bad one.',
)

export const refusable = (format: Format): Need[] => [asksFor(format), canTellDiscarding]

export const boundToHolder = (format: Format): Need =>
  need((facts) => faulted(facts, format)?.needsBinding, 'Applies unless the query waives the proof of holder binding.')

export const asksForClaims = (format: Format): Need =>
  need((facts) => faulted(facts, format)?.claims.length, 'Applies when the query asks for a claim.')

export const encrypts = need(
  ({ request }) => String(request.params.response_mode).endsWith('.jwt'),
  'Applies when the verifier asks for an encrypted response.',
)

export const underHaip = need(({ isHaip }) => isHaip, 'Applies in the haip profile.')

export const byRedirects = need(({ request }) => !request.origin, 'Applies outside the Digital Credentials API.')

export const byReference = need(
  ({ request }) => request.object?.by === 'reference',
  'Applies when the request is passed by request_uri.',
)

export const sameDevice = need(
  ({ offersQr }) => !offersQr,
  'Applies when the page has no QR code, since a wallet on another device cannot bring the browser back.',
)

export const redirectsBack = need(
  ({ answer }) => answer?.redirectUri,
  'Applies when response_uri answers with a redirect_uri.',
)
