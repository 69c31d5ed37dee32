import type { Spec } from './rule.ts'

const CORE_ANCHORS = {
  '2': 'IDToken',
  '3.1.3.5': 'TokenResponseValidation',
  '3.1.3.7': 'IDTokenValidation',
  '3.3.2.8': 'HybridAuthResponseValidation',
  '3.3.3.6': 'HybridIDToken2',
  '4': 'ThirdPartyInitiatedLogin',
  '5.3.1': 'UserInfoRequest',
  '5.3.2': 'UserInfoResponse',
  '5.3.4': 'UserInfoResponseValidation',
  '5.6.2': 'AggregatedDistributedClaims',
  '5.7': 'ClaimStability',
  '9': 'ClientAuthentication',
  '10.1': 'Signing',
  '10.1.1': 'RotateSigKeys',
  '12.2': 'RefreshTokenResponse',
  '16.17': 'TLSRequirements',
}

export const openid = (label: string, page: string, anchor: string): Spec => ({
  label,
  url: `https://openid.net/specs/${page}.html#${anchor}`,
})

/** OpenID Connect Core 1.0 with errata set 2. */
export const core = (section: keyof typeof CORE_ANCHORS, { step }: { step?: number } = {}): Spec =>
  openid(`Core ${section}${step ? ` step ${step}` : ''}`, 'openid-connect-core-1_0', CORE_ANCHORS[section])

export const rfc = (number: number, section: string): Spec => ({
  label: `RFC ${number} ${section}`,
  url: `https://www.rfc-editor.org/rfc/rfc${number}.html#section-${section}`,
})

/** No spec asks for it. The link is to the nearest section. */
export const practice = (near: Spec): Spec => ({ ...near, label: `Practice, see ${near.label}` })

export const fapi = (section: string): Spec =>
  openid(`FAPI 2.0 ${section}`, 'fapi-security-profile-2_0-final', `section-${section}`)

/** Part 2: Advanced. */
export const fapiAdvanced = (section: string): Spec =>
  openid(`FAPI 1.0 Advanced ${section}`, 'openid-financial-api-part-2-1_0', `rfc.section.${section}`)

export const federation = (section: string): Spec =>
  openid(`Federation ${section}`, 'openid-federation-1_0', `section-${section}`)

export const ciba = (section: string): Spec =>
  openid(`CIBA ${section}`, 'openid-client-initiated-backchannel-authentication-core-1_0', `rfc.section.${section}`)

/** The numbers of an appendix begin with a letter. */
const numbered =
  (label: string, page: string) =>
  (section: string): Spec =>
    openid(`${label} ${section}`, page, `${/^\d/.test(section) ? 'section' : 'appendix'}-${section}`)

export const vp = numbered('OpenID4VP', 'openid-4-verifiable-presentations-1_0')
export const vci = numbered('OpenID4VCI', 'openid-4-verifiable-credential-issuance-1_0')
export const haip = numbered('HAIP', 'openid4vc-high-assurance-interoperability-profile-1_0')
export const siop = numbered('SIOPv2 draft 13', 'openid-connect-self-issued-v2-1_0')

/** Draft 13, which HAIP pins. */
export const sdJwtVc = (section: string): Spec => ({
  label: `SD-JWT VC draft 13 ${section}`,
  url: `https://www.ietf.org/archive/id/draft-ietf-oauth-sd-jwt-vc-13.html#section-${section}`,
})

export const TLS_NOTE =
  'Step 6 lets TLS stand in for the signature of a token from the token endpoint, and popular SDKs rely on that. So this is a should there. It is a must for a token that comes through the browser, for an RP that fails transport/tls, and with JARM under FAPI 2.0 (Message Signing 5.6.2).'

export const MDOC_NOTE =
  'The mdoc rules rest on OpenID4VP, which demands integrity, authenticity and holder binding in any format. They do not rest on the text of ISO/IEC 18013-5.'
