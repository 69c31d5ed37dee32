import { randomBytes, type X509Certificate } from 'node:crypto'
import { TLSSocket } from 'node:tls'
import type { Configuration } from 'oidc-provider'
import { noticePage, page } from '../http/pages.ts'
import { decodeObject } from '../messages/fields.ts'
import type { Core } from './core.ts'
import { loginOfRequest } from './endpoints/sender-constraints.ts'
import type { OpContext } from './exchange.ts'
import { keepOutsideParams } from './outside-params.ts'

const NONCE_SECRET = randomBytes(32)

export const clientCertificate = ({ socket }: Pick<OpContext, 'socket'>): X509Certificate | undefined =>
  socket instanceof TLSSocket ? socket.getPeerX509Certificate() : undefined

const SAN_LABELS: Record<string, string> = { tls_client_auth_san_dns: 'DNS', tls_client_auth_san_uri: 'URI' }

function subjectMatches(ctx: OpContext, property: string, expected: string): boolean {
  const { subject = '', subjectAltName = '' } = clientCertificate(ctx) ?? {}
  // Node lists the parts of a name in the order of the certificate, and RFC 4514 writes them last first.
  if (property === 'tls_client_auth_subject_dn') return subject.split('\n').reverse().join(',') === expected
  return subjectAltName.split(', ').includes(`${SAN_LABELS[property]}:${expected}`)
}

/** Which of oidc-provider's own features are on, and how they are set up. */
export function providerFeatures(core: Core): Configuration['features'] {
  const { par, dpop, mtls, jarm, requestObjects, dynamicRegistration = false } = core.features
  // oidc-provider's FAPI 1.0 would refuse the very requests that cases report, and leave all else unscored.
  const fapi = core.features.fapi === 'fapi2'
  return {
    devInteractions: { enabled: false },
    claimsParameter: { enabled: true },
    // There is one client, so it may ask about every token.
    introspection: { enabled: true, allowedPolicy: () => true },
    revocation: { enabled: true, allowedPolicy: () => true },
    clientCredentials: { enabled: true },
    fapi: fapi ? { enabled: true, profile: '2.0' } : { enabled: false },
    ciba: {
      enabled: core.features.ciba !== undefined,
      deliveryModes: ['poll'],
      processLoginHint: (_ctx, hint = '') => core.logins.namedIn(hint)?.persona.sub,
      processLoginHintToken: (_ctx, token = '') =>
        core.logins.namedIn(JSON.stringify(decodeObject(token.split('.')[1]) ?? token))?.persona.sub,
      // The endpoint's own hook plays the user.
      triggerAuthenticationDevice() {},
      validateBindingMessage() {},
      validateRequestContext() {},
      verifyUserCode() {},
    },
    pushedAuthorizationRequests: { enabled: par },
    encryption: { enabled: core.client.request_object_encryption_alg !== undefined },
    jwtResponseModes: { enabled: jarm },
    requestObjects: {
      enabled: requestObjects,
      ...(!fapi && {
        assertJwtClaimsAndHeader: (ctx, claims) => {
          if (!core.client.require_signed_request_object) keepOutsideParams(ctx, claims)
        },
      }),
    },
    dPoP: {
      enabled: dpop,
      nonceSecret: NONCE_SECRET,
      requireNonce: (ctx) =>
        loginOfRequest(ctx, core)?.fault.settings?.dpopNonce === (ctx.oidc.route === 'token' ? 'server' : 'resource'),
    },
    mTLS: {
      enabled: mtls,
      certificateBoundAccessTokens: mtls,
      tlsClientAuth: mtls,
      selfSignedTlsClientAuth: mtls,
      getCertificate: clientCertificate,
      certificateAuthorized: ({ socket }) => socket instanceof TLSSocket && socket.authorized,
      certificateSubjectMatches: subjectMatches,
    },
    resourceIndicators: {
      enabled: fapi,
      getResourceServerInfo: (ctx, audience) => ({
        audience,
        scope: String(ctx.oidc.params?.scope ?? 'openid'),
        accessTokenFormat: 'opaque',
      }),
    },
    // The RP gets the ID and the secret of the config, so that all else is as for a client registered by hand.
    registration: {
      enabled: dynamicRegistration,
      idFactory: () => core.client.client_id,
      secretFactory: () => core.client.client_secret ?? randomBytes(32).toString('base64url'),
    },
    rpInitiatedLogout: {
      enabled: true,
      logoutSource(ctx, form) {
        const confirmed = form.replace('</form>', '<input type="hidden" name="logout" value="yes"></form>')
        ctx.body = page('Signing out', `${confirmed}<script>document.forms[0].submit()</script>`)
      },
      postLogoutSuccessSource(ctx) {
        ctx.body = noticePage('You are signed out.')
      },
    },
  }
}
