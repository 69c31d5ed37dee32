import { attestation } from './attestation.ts'
import { authorization } from './authorization.ts'
import { callback } from './callback.ts'
import { credential } from './credential.ts'
import { dpop } from './dpop.ts'
import { metadata } from './metadata.ts'
import { offer } from './offer.ts'
import { pacing } from './pacing.ts'
import { request } from './request.ts'
import { response } from './response.ts'
import { token } from './token.ts'
import { tolerance } from './tolerance.ts'

/** In the order of an issuance. */
export const vciRules = [
  offer,
  metadata,
  authorization,
  callback,
  attestation,
  token,
  dpop,
  request,
  response,
  pacing,
  credential,
  tolerance,
]
