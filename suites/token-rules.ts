import { binding as tokenBinding } from './access-token/binding.ts'
import { exchange } from './access-token/exchange.ts'
import { jwt } from './access-token/jwt.ts'
import { scope } from './access-token/scope.ts'
import { workload } from './access-token/workload.ts'
import { identity } from './account/identity.ts'
import { binding } from './callback/binding.ts'
import { error } from './callback/error.ts'
import { responseIssuer } from './callback/iss.ts'
import { state } from './callback/state.ts'
import { validCallback } from './callback/valid.ts'
import { acknowledgement } from './ciba/acknowledgement.ts'
import { cibaError } from './ciba/error.ts'
import { pings } from './ciba/ping.ts'
import { polling } from './ciba/polling.ts'
import { cibaRequest } from './ciba/request.ts'
import { retryAfter } from './ciba/retry-after.ts'
import { claimSources } from './claims/sources.ts'
import { discoveryIssuer } from './discovery/issuer.ts'
import { advancedAlgorithms } from './fapi1/algorithms.ts'
import { detachedSignature } from './fapi1/detached-signature.ts'
import { advancedLeeway } from './fapi1/leeway.ts'
import { advancedRequest } from './fapi1/request.ts'
import { dpop } from './fapi2/dpop.ts'
import { fapiIdToken } from './fapi2/id-token.ts'
import { jarm } from './fapi2/jarm.ts'
import { fapiRequest } from './fapi2/request.ts'
import { chain } from './federation/chain.ts'
import { constraints } from './federation/constraints.ts'
import { explicit } from './federation/explicit.ts'
import { metadataPolicy } from './federation/policy.ts'
import { registrationTypes } from './federation/registration-types.ts'
import { federatedRequest } from './federation/request.ts'
import { statement } from './federation/statement.ts'
import { validChain } from './federation/valid.ts'
import { hash } from './front-channel/hash.ts'
import { pair } from './front-channel/pair.ts'
import { authenticationContext } from './id-token/acr.ts'
import { algorithm } from './id-token/alg.ts'
import { none } from './id-token/alg-none.ts'
import { authenticationMethods } from './id-token/amr.ts'
import { audience } from './id-token/aud.ts'
import { audienceTrust } from './id-token/aud-trust.ts'
import { authenticationTime } from './id-token/auth-time.ts'
import { authorizedParty } from './id-token/azp.ts'
import { critical } from './id-token/crit.ts'
import { encryption } from './id-token/encryption.ts'
import { expiry } from './id-token/exp.ts'
import { issuedAt } from './id-token/iat.ts'
import { issuedAtWindow } from './id-token/iat-window.ts'
import { issuer } from './id-token/iss.ts'
import { mac } from './id-token/mac.ts'
import { notBefore } from './id-token/nbf.ts'
import { nested } from './id-token/nested.ts'
import { nonce } from './id-token/nonce.ts'
import { present } from './id-token/present.ts'
import { signature } from './id-token/signature.ts'
import { subjectClaim } from './id-token/sub.ts'
import { tolerance } from './id-token/tolerance.ts'
import { type } from './id-token/typ.ts'
import { valid } from './id-token/valid.ts'
import { ambiguous } from './keys/ambiguous.ts'
import { refetch } from './keys/refetch.ts'
import { rotation } from './keys/rotation.ts'
import { selection } from './keys/selection.ts'
import { trust } from './keys/trust.ts'
import type { Rule } from './kit/rule.ts'
import { backChannel } from './logout/back-channel.ts'
import { frontChannel } from './logout/front-channel.ts'
import { rpInitiated } from './logout/rp-initiated.ts'
import { sessionCheck } from './logout/session-check.ts'
import { mixedUpCode } from './mix-up/code.ts'
import { mixedUpIdToken } from './mix-up/id-token.ts'
import { refreshedIdToken } from './refresh/id-token.ts'
import { dynamic } from './registration/dynamic.ts'
import { credentials } from './request/credentials.ts'
import { csrf } from './request/csrf.ts'
import { requestObject } from './request/object.ts'
import { pkce } from './request/pkce.ts'
import { tokenRequest } from './request/token.ts'
import { exposure } from './session/exposure.ts'
import { fixation } from './session/fixation.ts'
import { replay } from './session/replay.ts'
import { returnUrls } from './session/return-url.ts'
import { errorResponse } from './token-response/error.ts'
import { responseTolerance } from './token-response/tolerance.ts'
import { validResponse } from './token-response/valid.ts'
import { tls } from './transport/tls.ts'
import { userinfoJwt } from './userinfo/jwt.ts'
import { userinfoRequest } from './userinfo/request.ts'
import { userinfoSubject } from './userinfo/sub.ts'

/** The rules for RPs and APIs, which is all that most runs load. */
export const tokenRules: Rule[] = [
  valid,
  tolerance,
  present,
  issuer,
  audience,
  audienceTrust,
  authorizedParty,
  signature,
  none,
  algorithm,
  mac,
  critical,
  type,
  expiry,
  notBefore,
  issuedAt,
  issuedAtWindow,
  subjectClaim,
  nonce,
  authenticationContext,
  authenticationTime,
  authenticationMethods,
  encryption,
  nested,
  csrf,
  pkce,
  credentials,
  tokenRequest,
  requestObject,
  state,
  binding,
  responseIssuer,
  error,
  validCallback,
  hash,
  pair,
  validResponse,
  responseTolerance,
  errorResponse,
  selection,
  ambiguous,
  rotation,
  refetch,
  trust,
  discoveryIssuer,
  userinfoRequest,
  userinfoSubject,
  userinfoJwt,
  claimSources,
  refreshedIdToken,
  identity,
  fixation,
  returnUrls,
  replay,
  exposure,
  rpInitiated,
  backChannel,
  frontChannel,
  sessionCheck,
  dynamic,
  tls,
  mixedUpCode,
  mixedUpIdToken,
  validChain,
  statement,
  chain,
  constraints,
  metadataPolicy,
  registrationTypes,
  federatedRequest,
  explicit,
  cibaRequest,
  acknowledgement,
  polling,
  retryAfter,
  cibaError,
  pings,
  advancedRequest,
  detachedSignature,
  advancedAlgorithms,
  advancedLeeway,
  fapiRequest,
  dpop,
  fapiIdToken,
  jarm,
  jwt,
  scope,
  tokenBinding,
  exchange,
  workload,
]
