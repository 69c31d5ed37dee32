const verifier = (settings) => ({ isVerifier: true, ...settings })

const byApi = (origin) => ({
  request: { url: `${origin}/transactions`, method: 'POST' },
  outcome: {
    url: `${origin}/transactions/result?id={answer.id}&response_code={redirect.response_code}`,
    approved: '"verified"',
    refused: '"failed"',
  },
})

/** Ways to run the reference verifier. Between them, every case for a verifier applies. */
export const VERIFIER_SETUPS = {
  verifier: verifier({ config: { refusesRevoked: true } }),
  'verifier-haip': verifier({
    signsAs: 'x509_hash',
    requestUriMethod: 'post',
    encrypts: true,
    config: { profile: 'haip' },
    only: ['vp', 'haip', 'sd-jwt/key-binding'],
  }),
  'verifier-api': verifier({
    query: 'claim-sets',
    signsAs: 'x509_san_dns',
    issuerKeys: 'metadata',
    hasOneResponseUri: true,
    config: byApi,
    only: ['vp', 'sd-jwt/issuer', 'sd-jwt/status'],
  }),
  'verifier-cross-device': verifier({ query: 'two-credentials', isCrossDevice: true, only: ['vp', 'sd-jwt/validity'] }),
  'verifier-mdoc': verifier({ query: 'mdl', signsAs: 'x509_hash', encrypts: true }),
  'verifier-siop': verifier({ query: 'id-token' }),
}
