import { relayedRequest } from '../kit/impact/presentations.ts'
import { low } from '../kit/impact/rating.ts'
import { unknown } from '../kit/outcome.ts'
import { haip } from '../kit/specs.ts'
import { byRedirects, need, sameDevice, underHaip } from '../kit/verifier/needs.ts'
import { certificatesOf, clientIdOf } from '../kit/verifier/request-objects.ts'
import { accepts, defineRule } from '../kit/verifier/rules.ts'
import { reads, verdictOn } from '../kit/verifier/scenarios.ts'

const signs = need(({ request }) => request.object, 'Applies when the verifier signs its request.')

export const highAssuranceRequest = defineRule({
  id: 'haip/request',
  title: 'Asks in the way that HAIP prescribes',
  finding: 'Sends a request that HAIP does not allow',
  level: 'must',
  spec: haip('5.1'),
  risk: 'A HAIP wallet cannot tell who is asking, and refuses the request.',
  fix: 'Sign the request under an x509_hash client ID with a certificate from a CA, pass it by request_uri, ask for direct_post.jwt, and answer with a redirect_uri.',
  onlyWith: ['haip'],
  needs: [underHaip],
  ratings: {
    redirect: relayedRequest,
    encrypted: low('Whatever ends TLS in front of the verifier can read the claims.'),
  },
  cases: {
    'signed-by-reference': reads(
      'the request is signed, and passed by request_uri',
      ({ object }) => [
        (!object || object.header.alg === 'none') && 'Its request is not signed.',
        object?.by === 'value' && 'It passes its request object by value.',
      ],
      {
        needs: [
          byRedirects,
          need(({ source }) => source !== 'library', 'Applies to an app, since a library serves no request_uri.'),
        ],
      },
    ),
    'x509-hash': reads(
      'the client ID has the prefix x509_hash',
      (request) => [!clientIdOf(request).startsWith('x509_hash:') && `Its client ID is ${clientIdOf(request)}.`],
      { spec: haip('5'), needs: [signs] },
    ),
    'certificate-chain': reads(
      'the x5c has no self-signed certificate',
      (request) => {
        const chain = certificatesOf(request)
        const selfSigned = chain.findIndex((certificate) => certificate.verify(certificate.publicKey))
        return [
          chain.length === 0 && 'Its request has no x5c.',
          selfSigned === 0 && 'The certificate that signs its request is self-signed.',
          selfSigned > 0 && 'Its x5c has the root in it.',
        ]
      },
      { spec: haip('5'), needs: [signs] },
    ),
    encrypted: reads('the response mode is one with encryption', ({ params: { response_mode } }) => [
      !String(response_mode).endsWith('.jwt') && `Its response_mode is ${response_mode}.`,
    ]),
    redirect: accepts(
      'on the same device, response_uri answers with a redirect_uri',
      {},
      {
        needs: [
          need(
            ({ answer, hasPages }) => answer && hasPages,
            'Applies to a verifier with pages, to which the wallet posts.',
          ),
          sameDevice,
        ],
        async scenario(stage) {
          const answer = await (await stage.open(stage.fault)).respond()
          if (answer?.status !== 200)
            return unknown(`Its response_uri answered a valid presentation with ${answer?.status}.`)
          return verdictOn(
            [!answer.redirectUri && 'Its response_uri answered with no redirect_uri.'],
            'It sends the browser back.',
          )
        },
      },
    ),
  },
})
