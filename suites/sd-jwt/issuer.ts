import type { Authority } from '../../mock-op/credentials/authority.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { unsigned } from '../../mock-op/tokens/signers.ts'
import { OTHER_ISSUER } from '../kit/defects/edits.ts'
import { byAnyCertificate, forgedCredential } from '../kit/impact/presentations.ts'
import { low } from '../kit/impact/rating.ts'
import { practice, rfc, sdJwtVc } from '../kit/specs.ts'
import { byImpostor, eachChain, issuerJwt, NOT_A_CA, withClaims, withHeader } from '../kit/verifier/defects.ts'
import { need, refusable } from '../kit/verifier/needs.ts'
import { complete, defineRule, refuses } from '../kit/verifier/rules.ts'

const underChain = (chain: (authority: Authority) => string[]): Fault =>
  issuerJwt((jwt, context) => withHeader(byImpostor(jwt, context), { x5c: chain(context.authority) }))

/** A verifier may go by the kid where there is one, and by the chain only otherwise. */
const withoutKid = (chain: (authority: Authority) => string[]): Fault =>
  issuerJwt((jwt, context) => withHeader(byImpostor(jwt, context), { x5c: chain(context.authority), kid: undefined }))

export const sdJwtIssuer = defineRule({
  id: 'sd-jwt/issuer',
  title: 'Checks that a trusted issuer signed the SD-JWT',
  finding: 'Accepts an SD-JWT that no trusted issuer signed',
  level: 'must',
  spec: rfc(9901, '7.1'),
  risk: 'Anyone can issue themselves a credential.',
  fix: "Verify the issuer's JWT under a fixed algorithm, with a key whose chain ends at your own trust anchor, or that is in the metadata of an issuer on your own list.",
  needs: refusable('dc+sd-jwt'),
  ratings: {
    otherwise: forgedCredential,
    'typ-wrong': low('Nobody, unless the issuer signs other JWTs that look like a credential.'),
    'not-a-ca': byAnyCertificate,
    'metadata-mismatch': low("Nobody, unless they can have their metadata served at the issuer's address."),
  },
  cases: {
    'signature-invalid': refuses("another key signs, under the issuer's header", issuerJwt(byImpostor)),
    'alg-none': refuses(
      'alg is none, and there is no signature',
      issuerJwt((jwt) => withHeader(unsigned(jwt), { kid: jwt.header.kid })),
      {
        variants: { 'with no key in the header': issuerJwt((jwt) => withHeader(unsigned(jwt), { x5c: undefined })) },
      },
    ),
    'typ-wrong': refuses(
      'typ is JWT',
      issuerJwt((jwt) => withHeader(jwt, { typ: 'JWT' })),
      { level: 'may', spec: practice(sdJwtVc('3.2.1')) },
    ),
    'untrusted-chain': refuses(
      'the certificate has the same names, and another root',
      underChain(({ impostor }) => impostor.chain),
      {
        spec: sdJwtVc('3.5'),
        variants: {
          ...eachChain(underChain),
          'with no kid': withoutKid(({ impostor }) => impostor.chain),
          'with its key in the header, and no chain': issuerJwt((jwt, context) =>
            withHeader(byImpostor(jwt, context), {
              x5c: undefined,
              kid: undefined,
              jwk: context.authority.impostor.jwk,
            }),
          ),
        },
      },
    ),
    'not-a-ca': refuses(
      "an ordinary certificate under the trusted root has issued the signer's",
      underChain(({ chainByLeaf }) => chainByLeaf),
      {
        ...NOT_A_CA,
        variants: { 'with no kid': withoutKid(({ chainByLeaf }) => chainByLeaf) },
      },
    ),
    'unknown-issuer': refuses(
      'iss is another issuer, whose own metadata has the key',
      issuerJwt((jwt, context) =>
        withClaims(withHeader(byImpostor(jwt, context), { x5c: undefined, kid: context.authority.impostor.kid }), {
          iss: context.otherIssuer,
        }),
      ),
    ),
    'metadata-mismatch': refuses(
      "the issuer's metadata names another issuer",
      { issuerMetadata: (metadata) => ({ ...metadata, issuer: OTHER_ISSUER }) },
      {
        spec: sdJwtVc('5.3'),
        exclusive: true,
        needs: [
          need(
            ({ readsMetadata }) => readsMetadata !== 'never',
            "Applies when the verifier reads the issuer's metadata.",
          ),
          need(
            ({ readsMetadata, restartable }) => restartable || readsMetadata === 'every-time',
            'Applies when the config has "start", so that the harness can empty its cache of the metadata.',
          ),
        ],
        scenario: async (stage) => complete(await stage.openUnderOwnMetadata()),
      },
    ),
  },
})
