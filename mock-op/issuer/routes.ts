import type { Endpoint as EndpointName } from '../state/events.ts'
import { challenge } from './attestation.ts'
import { authorization, pushedRequest } from './authorization.ts'
import type { Endpoint } from './call.ts'
import { credential, deferredCredential } from './credential.ts'
import { ISSUERS_PATH } from './issuance.ts'
import { credentialKeys, credentialMetadata, serverMetadata } from './metadata.ts'
import { notification } from './notification.ts'
import { referencedOffer } from './offer.ts'
import { nonce } from './proofs.ts'
import { token } from './token.ts'

type Route = [name: EndpointName, method: 'GET' | 'POST', endpoint: Endpoint]

const ROUTES = new Map<string, Route>([
  ['/.well-known/openid-credential-issuer', ['credential-metadata', 'GET', credentialMetadata]],
  ['/.well-known/oauth-authorization-server', ['discovery', 'GET', serverMetadata]],
  ['/.well-known/jwt-vc-issuer', ['jwks', 'GET', credentialKeys]],
  ['/offer', ['credential-offer', 'GET', referencedOffer]],
  ['/challenge', ['challenge', 'POST', challenge]],
  ['/par', ['par', 'POST', pushedRequest]],
  ['/authorize', ['authorization', 'GET', authorization]],
  ['/token', ['token', 'POST', token]],
  ['/nonce', ['nonce', 'POST', nonce]],
  ['/credential', ['credential', 'POST', credential]],
  ['/deferred', ['deferred-credential', 'POST', deferredCredential]],
  ['/notification', ['notification', 'POST', notification]],
])

const PATH = new RegExp(`^(/\\.well-known/[\\w-]+)?(${ISSUERS_PATH}/([0-9a-f]+)(?:-second|-other)?)(/.*)?$`)

export interface Destination {
  /** Of the issuance. */
  id: string
  /** The path of the identifier, or of an alias. */
  basePath: string
  route?: Route
  /** The well-known part comes after the identifier's path, as it did in earlier drafts. */
  isAppended: boolean
}

/** Nothing for a path that is not the issuer's. */
export function destinationOf(path: string): Destination | undefined {
  const [, wellKnown = '', basePath, id, rest = ''] = PATH.exec(path) ?? []
  if (!basePath || !id) return undefined
  const route = ROUTES.get(wellKnown + rest.replace(/\/$/, ''))
  return { id, basePath, route, isAppended: rest.startsWith('/.well-known/') }
}
