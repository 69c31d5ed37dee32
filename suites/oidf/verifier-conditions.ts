import { membersOf } from '../../base/members.ts'
import { clientIdOf, metadataOf } from '../kit/verifier/request-objects.ts'
import type { VerifierFacts } from '../kit/verifier/stage.ts'

interface VerifierCondition {
  /** Completes "the verifier". */
  asks: string
  change: string
  isMet(facts: VerifierFacts, refusalStatus?: number): unknown
}

const isHttps = (url: unknown): boolean => url === undefined || /^https:[^#]*$/i.test(String(url))

/** What the official suite fails a verifier for in every module, though OpenID4VP allows it or no case covers it. */
export const VERIFIER_CONDITIONS: VerifierCondition[] = [
  {
    asks: 'asks for a vp_token alone, by direct_post or direct_post.jwt',
    change: 'Ask for response_type=vp_token, with the response mode direct_post or direct_post.jwt.',
    isMet: ({ request: { params } }) =>
      params.response_type === 'vp_token' && String(params.response_mode).startsWith('direct_post'),
  },
  {
    asks: 'has https URLs with no fragment',
    change: 'Send a response_uri, and serve it and any request_uri over https, with no fragment.',
    isMet: ({ request: { params, outer } }) =>
      params.response_uri && isHttps(params.response_uri) && isHttps(outer.request_uri),
  },
  {
    asks: 'sends its parameters in the URL under the prefix redirect_uri, or by request_uri under an x509 prefix',
    change:
      'Use the prefix redirect_uri with the parameters in the URL, or x509_hash or x509_san_dns with a request_uri.',
    isMet: ({ request }) =>
      request.object
        ? request.object.by === 'reference' && /^x509_(hash|san_dns):/.test(clientIdOf(request))
        : clientIdOf(request).startsWith('redirect_uri:'),
  },
  {
    asks: 'sends no scope and no client_id_scheme',
    change: 'Leave scope and client_id_scheme out of the request.',
    isMet: ({ request: { params } }) => params.scope === undefined && params.client_id_scheme === undefined,
  },
  {
    asks: 'asks for one format, and lists it in vp_formats_supported',
    change: 'Ask for one format at a time, and list it in client_metadata.vp_formats_supported.',
    isMet({ request }) {
      const [format = '', another] = new Set(request.choices.map((choice) => choice.format))
      return !another && format in membersOf(metadataOf(request).vp_formats_supported)
    },
  },
  {
    asks: 'under HAIP, answers with a redirect_uri, also across devices',
    change: 'Answer the response with a redirect_uri.',
    isMet: ({ isHaip, answer }) => !isHaip || answer?.redirectUri,
  },
  {
    asks: 'answers a bad presentation with 200 or a 4xx',
    change: 'Answer a bad presentation with 200 or a 4xx.',
    isMet: (_, status = 200) => status === 200 || (status >= 400 && status < 500),
  },
]

export const verifierChanges = (facts: VerifierFacts, refusalStatus?: number): string[] =>
  VERIFIER_CONDITIONS.filter(({ isMet }) => !isMet(facts, refusalStatus)).map(({ change }) => change)
