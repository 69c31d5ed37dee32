/** What is so of a target, where that bears on a level or on an impact. The result lists them. */
export type Trait =
  | 'publicClient'
  | 'nonce'
  | 'pkce'
  /** Neither a nonce nor PKCE stands beside its state. */
  | 'stateAlone'
  | 'jarm'
  /** It gets one ID token through the browser and one from the token endpoint. */
  | 'hybrid'
  | 'accessTokenViaBrowser'
  | 'userinfo'
  /** The browser, and not the target, checks the OP's certificate. */
  | 'redeemsInBrowser'
  /** Its request is pushed or signed, so the user cannot change it. */
  | 'sealedRequest'
  /** The OP reads nothing outside its request object. */
  | 'objectOnly'
  /** Only a holder of the client secret can encrypt a token to it. */
  | 'secretEncryption'
  | 'issuerPath'
  | 'tlsChecked'
  /** It takes a certificate that someone on the network can get. */
  | 'tlsUnchecked'

export const traitsWhere = (conditions: [Trait, unknown][]): Trait[] =>
  conditions.flatMap(([trait, holds]) => (holds ? trait : []))
