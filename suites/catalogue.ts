import { binding as tokenBinding } from './access-token/binding.ts'
import { exchange, jwt, scope } from './access-token/jwt.ts'
import { workload } from './access-token/workload.ts'
import { dpop } from './fapi2/dpop.ts'
import { fapiRequest } from './fapi2/request.ts'
import { fapiIdToken, jarm } from './fapi2/responses.ts'
import { algorithm, none } from './id-token/algorithm.ts'
import { audience, audienceTrust, authorizedParty } from './id-token/audience.ts'
import { encryption, nested } from './id-token/encryption.ts'
import { issuer } from './id-token/issuer.ts'
import { nonce } from './id-token/nonce.ts'
import { critical, mac, signature, type } from './id-token/signature.ts'
import { authenticationContext, authenticationMethods, authenticationTime } from './id-token/step-up.ts'
import { subjectClaim } from './id-token/subject.ts'
import { expiry, issuedAt, issuedAtWindow, notBefore } from './id-token/time.ts'
import { present, tolerance, valid } from './id-token/valid.ts'
import { binding, error, responseIssuer, state, validCallback } from './login/callback.ts'
import { claimSources } from './login/claim-sources.ts'
import { discoveryIssuer } from './login/discovery.ts'
import { hash, pair } from './login/front-channel.ts'
import { ambiguous, refetch, rotation, selection } from './login/keys.ts'
import { refreshedIdToken } from './login/refresh.ts'
import { dynamic } from './login/registration.ts'
import { credentials, csrf, pkce, requestObject } from './login/request.ts'
import { errorResponse, validResponse } from './login/token-response.ts'
import { tls } from './login/transport.ts'
import { userinfoJwt, userinfoRequest, userinfoSubject } from './login/userinfo.ts'
import { backChannel } from './logout/back-channel.ts'
import { frontChannel, rpInitiated, sessionCheck } from './logout/browser.ts'
import type { Case, Rule } from './rule.ts'

/** Every built-in rule, in the order of the reports. */
export const catalogue: Rule[] = [
  ...[valid, tolerance, present, issuer, audience, audienceTrust, authorizedParty],
  ...[signature, none, algorithm, mac, critical, type],
  ...[expiry, notBefore, issuedAt, issuedAtWindow, subjectClaim, nonce],
  ...[authenticationContext, authenticationTime, authenticationMethods, encryption, nested],
  ...[csrf, pkce, credentials, requestObject, state, binding, responseIssuer, error, validCallback, hash, pair],
  ...[validResponse, errorResponse, selection, ambiguous, rotation, refetch, discoveryIssuer],
  ...[userinfoRequest, userinfoSubject, userinfoJwt, claimSources, refreshedIdToken],
  ...[rpInitiated, backChannel, frontChannel, sessionCheck, dynamic, tls],
  ...[fapiRequest, dpop, fapiIdToken, jarm].map((rule) => ({ ...rule, profile: 'fapi2' as const })),
  ...[jwt, scope, tokenBinding, exchange, workload].map((rule) => ({ ...rule, forApi: true })),
]

export interface CatalogueEntry {
  id: string
  name: string
  rule: Rule
  testCase: Case
}

export const casesOf = (rules: Rule[]): CatalogueEntry[] =>
  rules.flatMap((rule) =>
    Object.entries(rule.cases).map(([name, testCase]) => ({ id: `${rule.id}/${name}`, name, rule, testCase })),
  )

/** A selector is the ID of a suite, a rule or a case. */
export const selects = (selector: string, id: string): boolean => id === selector || id.startsWith(`${selector}/`)

/** Every ID that selects something among these cases. */
export const knownIds = (cases: { id: string }[]): string[] => [
  ...new Set(cases.flatMap(({ id }) => [1, 2, 3].map((depth) => id.split('/', depth).join('/')))),
]
