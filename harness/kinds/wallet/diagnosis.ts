import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { Endpoint, OpEvent } from '../../../mock-op/state/events.ts'
import { connectionProblem } from '../../site/connection-problems.ts'
import type { WalletSite } from './site.ts'

type Diagnosis = [step: string, cause: string]

const STEPS: Partial<Record<Endpoint, string>> = {
  'credential-metadata': "the issuer's metadata",
  discovery: "the authorization server's metadata",
  par: 'the pushed request',
  authorization: 'the authorization request',
  token: 'the token request',
  nonce: 'the nonce request',
  credential: 'the credential request',
}

const UNREADABLE: Diagnosis = [
  'the outcome',
  '"holds.url" must answer a GET with 200. It gets the cookies and the headers of "offer", so put an API key in "offer.headers".',
]

function beforeAnyRequest({ op, rp, caFile, wallet }: WalletSite): Diagnosis {
  const connection = { issuer: op.issuer, sharedEvents: op.sharedLog.since(), rpLog: rp.log.tail(), caFile }
  const stray = connection.sharedEvents.findLast(({ url }) => url.includes('/.well-known/openid-credential-issuer'))
  if (stray)
    return [
      "the issuer's metadata",
      `the wallet asked for ${stray.url}.\nIt must keep the path of the offer's credential_issuer.`,
    ]
  const key = 'receive' in wallet ? 'receive' : 'offer'
  const https = op.issuer.startsWith('https:') ? '' : ' If it takes only https, set "issuer" to an https URL.'
  return [
    'the offer',
    connectionProblem(connection) ??
      `the wallet sent the issuer no request.\n"${key}" must make it follow the offer with no click, for any issuer under ${new URL(op.issuer).origin}.${https}`,
  ]
}

function afterLast(last: OpEvent, { settings }: Issuance, { wallet }: WalletSite): Diagnosis {
  const byCode = settings.grant === 'authorization-code'
  switch (last.endpoint) {
    case 'credential-metadata':
    case 'discovery':
    case 'par':
      return byCode
        ? [
            'the authorization request',
            'receive' in wallet
              ? 'nobody opened the authorization URL.\n"receive" must fetch it, and take the Location of the answer for the callback.'
              : 'the wallet read the metadata, and sent its user nowhere.\nThe answer to "offer" must redirect to the authorization URL, or hold it.',
          ]
        : [
            'the token request',
            'the wallet read the metadata, and went no further.\nIt must take an SD-JWT VC that is bound to a jwk.',
          ]
    case 'authorization':
      return ['the callback', 'the wallet got a code, and did not redeem it.']
    case 'token':
    case 'nonce':
      return ['the credential request', 'the wallet got an access token, and asked for no credential.']
    default:
      return [
        'the outcome',
        `the wallet got a valid credential, and does not show it.\nIt may not trust the root in OIDC_TRUST_ANCHOR_FILE. Otherwise, ${'receive' in wallet ? '"receive" must return' : '"holds.url" must show'} the email claim or the credential itself.${'receive' in wallet ? '' : ' If it is slow, raise "timeouts.settle".'}`,
      ]
  }
}

function stepAndCause(site: WalletSite, issuance: Issuance): Diagnosis {
  const [, ...requests] = issuance.log.since()
  const last = requests.findLast(({ endpoint }) => endpoint in STEPS || endpoint === 'other')
  if (!last) return beforeAnyRequest(site)
  if (!last.error) return afterLast(last, issuance, site)
  return [STEPS[last.endpoint] ?? `${last.method} ${new URL(last.url).pathname}`, `the issuer answered ${last.error}.`]
}

/** The step at which a valid issuance failed, and the cause and the fix where the issuer saw them. */
export function diagnose(site: WalletSite, issuance: Issuance, seen: string): string {
  const [step, cause] = seen.startsWith('"holds.url" answered') ? UNREADABLE : stepAndCause(site, issuance)
  return `A valid issuance failed at ${step}: ${cause}\nSeen: ${`${seen} ${site.rp.crash ?? ''}`.trim()}`
}
