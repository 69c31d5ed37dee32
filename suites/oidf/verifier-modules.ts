import { type More, named, type OidfModule } from './module.ts'

const verifier = named('oid4vp-1final-verifier-', 'vp', 'vp-haip')

const BY_OUTCOME: More = {
  note: 'The module takes a 4xx, or a screenshot, for a refusal. Here the outcome must show it.',
}

const refusal = (name: string, id: string): OidfModule => verifier(name, id, BY_OUTCOME)

export const VERIFIER_MODULES: OidfModule[] = [
  verifier('happy-flow', 'sd-jwt/valid/plain mdoc/valid/plain', {
    anyCase: true,
    unchecked:
      "The entropy of the nonce, and its greatest length. The algorithms in vp_formats_supported. The request's chain, against the anchor that you give the suite. All of DCQL's syntax. That the query fits the suite's own PID or mDL.",
  }),
  verifier('minimal-cnf-jwk', 'sd-jwt/valid/plain'),
  verifier('request-uri-method-post', 'vp/request/wallet-nonce'),
  verifier('request-uri-fetched-twice', 'vp/request/fetched-twice'),
  refusal('invalid-session-transcript', 'mdoc/device/transcript-nonce'),
  refusal('invalid-kb-jwt-signature', 'sd-jwt/key-binding/signature-invalid'),
  refusal('invalid-credential-signature', 'sd-jwt/issuer/signature-invalid'),
  refusal('invalid-sd-hash', 'sd-jwt/key-binding/sd-hash-wrong'),
  refusal('invalid-kb-jwt-nonce', 'sd-jwt/key-binding/nonce-other-login'),
  refusal('invalid-kb-jwt-aud', 'sd-jwt/key-binding/aud-wrong'),
  refusal('kb-jwt-iat-in-past', 'sd-jwt/key-binding/iat-past'),
  refusal('kb-jwt-iat-in-future', 'sd-jwt/key-binding/iat-future'),
]
