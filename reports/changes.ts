import { shortened } from './plain-text.ts'
import type { Evidence } from './result.ts'

export type Message = Evidence['messages'][number]

export interface FieldChange {
  field: string
  /** As JSON. Absent when the message has no such field. */
  sent?: string
  valid?: string
}

const MESSAGE_TITLES: Record<string, string> = {
  authorizationResponse: 'authorization response',
  idToken: 'ID token',
  tokenResponse: 'token response',
  refreshedIdToken: 'refreshed ID token',
  refreshResponse: 'refresh response',
  userinfo: 'UserInfo response',
  userinfoJwt: 'UserInfo JWT',
  jarm: 'response JWT',
  dpopChallenge: 'DPoP challenge',
  logoutToken: 'logout token',
  frontChannelLogout: 'logout frame',
  postLogoutResponse: 'post-logout redirect',
  accessToken: 'access token',
  dpopProof: 'DPoP proof',
  presentation: 'call',
  opConfiguration: "OP's entity configuration",
  opStatement: 'statement about the OP',
  intermediateStatement: 'statement about the intermediate',
  anchorConfiguration: "anchor's entity configuration",
  registrationResponse: 'registration response',
  acknowledgement: 'acknowledgement',
  pollResponse: 'answer to a poll',
  ping: 'ping',
  selection: 'choice of credentials',
  sdJwt: 'SD-JWT',
  keyBinding: 'key binding',
  mdoc: 'mdoc',
  selfIssuedToken: 'self-issued ID token',
  walletResponse: "wallet's response",
  statusList: 'status list',
  issuerMetadata: "issuer's metadata",
  credentialOffer: 'credential offer',
  credentialMetadata: "credential issuer's metadata",
  signedCredentialMetadata: "credential issuer's signed metadata",
  serverMetadata: "authorization server's metadata",
  codeResponse: 'authorization response',
  grantResponse: 'token response',
  credentialResponse: 'credential response',
  issuedCredential: 'credential',
  discovery: 'discovery document',
  jwks: 'JWKS',
}

export const titleOf = ({ name }: Message): string =>
  (Object.hasOwn(MESSAGE_TITLES, name) && MESSAGE_TITLES[name]) || name

/** Every field of a message, beside its value in a valid one. */
export function fieldsOf({ sent, valid = sent }: Message): FieldChange[] {
  const fields = new Set([...Object.keys(valid), ...Object.keys(sent)])
  return [...fields].map((field) => ({ field, sent: JSON.stringify(sent[field]), valid: JSON.stringify(valid[field]) }))
}

export const isChanged = ({ sent, valid }: FieldChange): boolean => sent !== valid

const MAX_LINES = 6

/** What the case changed, a line for each field. */
export function describeChanges({ messages }: Evidence): string[] {
  const show = (json: string | undefined): string => (json === undefined ? 'absent' : shortened(json, 90))
  const lines = messages.flatMap((message) =>
    fieldsOf(message)
      .filter(isChanged)
      .map(({ field, sent, valid }) => `${titleOf(message)} ${field}: ${show(sent)} (valid: ${show(valid)})`),
  )
  return lines.length > MAX_LINES
    ? [...lines.slice(0, MAX_LINES), `and ${lines.length - MAX_LINES} more fields`]
    : lines
}
