import type { Cause } from '../kit/cause.ts'

const of = (rule: string, names: string): string[] => names.split(' ').map((name) => `vci/${rule}/${name}`)

export const issuanceCauses: Cause[] = [
  {
    title: 'Keeps a credential without checking it',
    fix: 'Verify each SD-JWT in full before you store it, as a verifier would.',
    covers: ['vci/credential', 'vci/tolerance/other-key'],
    shownBy: of('credential', 'signature-invalid disclosure-unreferenced expired'),
    refutedBy: ['vci/credential'],
  },
  {
    title: 'Keeps a credential that its issuer did not sign',
    fix: "Verify the signature under a fixed algorithm, with a key from the issuer's metadata or from a certificate under a root that you trust.",
    covers: of('credential', 'signature-invalid issuer-untrusted alg-none'),
  },
  {
    title: 'Keeps a credential that is bound to a key it does not have',
    fix: 'Compare the cnf of each credential with the keys of your proofs.',
    covers: ['vci/tolerance/other-key'],
  },
  {
    title: 'Gives up when its nonce has expired',
    fix: 'On invalid_nonce, fetch a new nonce and ask once more.',
    covers: ['vci/tolerance/stale-nonce'],
    of: 'accepted',
  },
  {
    title: 'Goes to an authorization server that the issuer does not list',
    fix: 'Stop unless the authorization_server of the offer is among the authorization_servers of the metadata.',
    covers: ['vci/offer/server-not-listed'],
  },
  {
    title: 'Uses metadata that names another issuer',
    fix: "Compare credential_issuer, and the server's issuer, with the identifier that you asked for, letter by letter.",
    covers: of('metadata', 'issuer-mismatch issuer-trailing-slash server-mismatch'),
  },
  {
    title: 'Uses signed metadata without knowing who signed it',
    fix: 'Verify the signature and its certificate against a root that you trust, or ask only for application/json.',
    covers: of('metadata', 'signer-untrusted signature-invalid'),
  },
  {
    title: 'Does not check which authorization server answered',
    fix: 'Compare iss with the issuer of the server before you redeem the code, and require it where the metadata advertises it.',
    covers: of('callback', 'iss-wrong iss-missing'),
  },
  {
    title: 'Redeems a code that comes without its own state',
    fix: 'Require that the response has exactly the state that you sent.',
    covers: of('callback', 'state-wrong state-missing state-unexpected'),
  },
  {
    title: "Refuses an issuer's message that has an unknown member",
    fix: 'Ignore the members that you do not know.',
    covers: [
      'vci/offer/unknown-members',
      'vci/metadata/unknown-members',
      'vci/token/extra-members',
      'vci/response/extra-members',
    ],
    of: 'accepted',
  },
  {
    title: 'Does not name the credential by the identifier from the token response',
    fix: 'Where the token response has credential_identifiers, send one as credential_identifier, and no credential_configuration_id.',
    covers: ['vci/request/credential-identifier'],
    of: 'accepted',
  },
  {
    title: 'Does not encrypt as the issuer requires',
    fix: 'Encrypt the request to a key from credential_request_encryption, and put a key of your own in it, with its alg.',
    covers: ['vci/request/encrypted'],
    of: 'accepted',
  },
]
