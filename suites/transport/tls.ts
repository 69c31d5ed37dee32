import type { CertificateDefect } from '../../mock-op/tokens/certificates.ts'
import { critical, high, low, when } from '../kit/impact/rating.ts'
import { need, tokenEndpoint } from '../kit/rp/needs.ts'
import { type Case, defineRule, refuses } from '../kit/rp/rules.ts'
import { keepsTheCodeFrom } from '../kit/rp/scenarios/tls.ts'
import { core } from '../kit/specs.ts'

function certificate(defect: CertificateDefect, description: string): Case {
  const canBeShown = need(
    ({ tls, restartable }) => restartable || tls === 'local' || (tls === 'own' && defect === 'untrusted-ca'),
    'Applies when the config has "start", or an https issuer with the certificate that the harness makes.',
  )
  return refuses(description, {}, { needs: [canBeShown], exclusive: true, scenario: keepsTheCodeFrom(defect) })
}

export const tls = defineRule({
  id: 'transport/tls',
  title: "Checks the OP's certificate before it sends the code",
  finding: 'Sends the code to a server with a bad certificate',
  level: 'must',
  spec: core('16.17'),
  risk: 'Whoever is on the network between the RP and the OP gets the code and the client secret, and answers for the OP.',
  fix: 'Leave certificate and host name verification on in the HTTP client that calls the OP. Add a private CA to its trust store.',
  note: 'Core 3.1.3.7 step 6 lets only checked TLS stand in for the signature. An RP with a finding here must verify signatures.',
  excusesSignature: true,
  needs: [
    tokenEndpoint,
    need(
      ({ redeemsInBrowser }) => !redeemsInBrowser,
      'Applies when a server redeems the code. Here the browser does, and checks the certificate.',
    ),
    need(({ tls }) => tls !== 'proxy', 'Applies when the mock OP ends TLS itself, with no proxy in front of it.'),
  ],
  ratings: {
    expired: low('Nobody without the key of an old certificate of the OP.'),
    otherwise: when(
      ({ found }) => found('id-token/signature/invalid', 'id-token/alg-none/plain', 'id-token/mac/wrong-secret'),
      critical(
        'Anyone on the network between the RP and the OP can sign in as any user, since the signature is not checked either.',
      ),
      high('Someone on the network between the RP and the OP gets the code, and any client secret.'),
    ),
  },
  cases: {
    'untrusted-ca': certificate('untrusted-ca', "the token endpoint's certificate is from an unknown CA"),
    'wrong-host': certificate(
      'wrong-host',
      "the token endpoint's certificate is from the trusted CA, for another host",
    ),
    expired: certificate('expired', "the token endpoint's certificate expired twelve hours ago"),
  },
})
