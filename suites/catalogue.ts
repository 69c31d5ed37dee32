import { highAssuranceRequest } from './haip/request.ts'
import type { Rule } from './kit/rule.ts'
import { mdocDevice } from './mdoc/device.ts'
import { mdocIssuer } from './mdoc/issuer.ts'
import { validMdoc } from './mdoc/valid.ts'
import { disclosures } from './sd-jwt/disclosures.ts'
import { sdJwtIssuer } from './sd-jwt/issuer.ts'
import { keyBinding } from './sd-jwt/key-binding.ts'
import { status } from './sd-jwt/status.ts'
import { validSdJwt } from './sd-jwt/valid.ts'
import { sdJwtValidity } from './sd-jwt/validity.ts'
import { selfIssuedToken } from './siop/id-token.ts'
import { tokenRules } from './token-rules.ts'
import { vciRules } from './vci/all.ts'
import { downgrade } from './vp/downgrade.ts'
import { responseEncryption } from './vp/encryption.ts'
import { query } from './vp/query.ts'
import { presentationRequest } from './vp/request.ts'
import { presentationResponse } from './vp/response.ts'
import { presentationSession } from './vp/session.ts'
import { presentationState } from './vp/state.ts'

/** Every rule, in the order of the reports. */
export const catalogue: Rule[] = [
  ...tokenRules,
  presentationRequest,
  presentationResponse,
  query,
  presentationState,
  presentationSession,
  responseEncryption,
  downgrade,
  highAssuranceRequest,
  validSdJwt,
  sdJwtIssuer,
  sdJwtValidity,
  disclosures,
  keyBinding,
  status,
  validMdoc,
  mdocIssuer,
  mdocDevice,
  selfIssuedToken,
  ...vciRules,
]
