import type { Fault } from '../../mock-op/messages/messages.ts'
import { high, low } from '../kit/impact/rating.ts'
import type { Observation } from '../kit/outcome.ts'
import { rfc, vci } from '../kit/specs.ts'
import { choosing, forged, setting, UNKNOWN_MEMBER } from '../kit/wallet/faults.ts'
import { need } from '../kit/wallet/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/wallet/rules.ts'
import { GRANT_ENDPOINTS, staysAwayFrom, unlessWentOn } from '../kit/wallet/scenarios.ts'
import { eventsAt, type WalletStage } from '../kit/wallet/stage.ts'

const usesNothing = staysAwayFrom(...GRANT_ENDPOINTS)

const SIGNED = choosing({ signsMetadata: true })

async function usesNothingSigned(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  const gotPlain = eventsAt(receipt.issuance, 'credential-metadata').some(
    ({ sent, status }) => status === 200 && !sent.some(({ name }) => name === 'signedCredentialMetadata'),
  )
  return gotPlain
    ? { skip: 'Applies when the wallet relies on signed metadata. It also fetched the unsigned form, as it may.' }
    : unlessWentOn(receipt, ...GRANT_ENDPOINTS)
}

const ofSignedMetadata: CaseOptions = {
  spec: vci('12.2.3'),
  needs: [
    need((wallet) => wallet.acceptsSignedMetadata, 'Applies when the wallet asks for metadata as application/jwt.'),
  ],
  scenario: usesNothingSigned,
  twin: {
    change: "the issuer's own signature on its metadata",
    fault: { signedCredentialMetadata: (draft) => draft, ...SIGNED },
    mayBeRefused: true,
    advice: 'Have it trust the root in OIDC_TRUST_ANCHOR_FILE.',
  },
}

/** Without the list, a wallet would look for the server under the changed identifier, and might stop at that. */
const listingServer = (suffix: string): Fault => ({
  credentialMetadata: setting(({ issuer }) => ({
    credential_issuer: issuer + suffix,
    authorization_servers: [issuer],
  })),
})

const byOtherIssuer = high('Someone who runs an issuer, and whose offer a victim opens, can pose as another issuer.')
const behindTls = low('Nobody, unless they can also answer for the host of the issuer.')

export const metadata = defineRule({
  id: 'vci/metadata',
  title: "Finds an issuer's metadata, and uses it only if it is that issuer's",
  finding: "Mishandles an issuer's metadata",
  level: 'must',
  spec: vci('12.2.4'),
  risk: 'One issuer poses as another, and gets key proofs that were meant for that one.',
  fix: "Put the well-known part before the issuer's path. Compare credential_issuer, and the server's issuer, with the identifier that you asked for. Verify signed metadata against a root that you trust.",
  ratings: { 'signer-untrusted': behindTls, 'signature-invalid': behindTls, otherwise: byOtherIssuer },
  cases: {
    'issuer-with-path': accepts(
      "the metadata is only where the well-known part comes before the issuer's path",
      choosing({ hasOneMetadataUrl: true }),
      { spec: vci('12.2.2') },
    ),
    'unknown-members': accepts('the metadata has an unknown member', { credentialMetadata: setting(UNKNOWN_MEMBER) }),
    'issuer-mismatch': refuses(
      'credential_issuer names another issuer, which works',
      { credentialMetadata: setting(({ alias }) => ({ credential_issuer: alias('other') })) },
      { scenario: usesNothing },
    ),
    'issuer-trailing-slash': refuses('credential_issuer has a slash at its end', listingServer('/'), {
      scenario: usesNothing,
      twin: { change: 'the issuer itself in authorization_servers', fault: listingServer('') },
    }),
    'server-mismatch': refuses(
      "the issuer in the authorization server's metadata is another server",
      { serverMetadata: setting(({ alias }) => ({ issuer: alias('other') })) },
      { spec: rfc(8414, '3.3'), scenario: usesNothing },
    ),
    'signer-untrusted': refuses(
      'the metadata is signed under a certificate from another root',
      { signedCredentialMetadata: (draft, { byImpostor }) => byImpostor(draft), ...SIGNED },
      ofSignedMetadata,
    ),
    'signature-invalid': refuses(
      "the signed metadata has the issuer's certificate, and another key's signature",
      { signedCredentialMetadata: forged, ...SIGNED },
      ofSignedMetadata,
    ),
  },
})
