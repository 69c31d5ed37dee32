import { type ClientMetadata, idTokenAlg, isMac, usesKeyPair } from '../../mock-op/messages/client.ts'
import type { SharedMessages } from '../../mock-op/messages/messages.ts'
import type { Need } from './rule.ts'
import type { Action, RpFacts } from './stage.ts'

/** `otherwise` says what would make the case apply. */
export const need =
  (holds: (rp: RpFacts) => unknown, otherwise: string): Need =>
  (rp) =>
    holds(rp) ? undefined : otherwise

export const signingAlg = (holds: (alg: string) => boolean, kind: string): Need =>
  need(({ client }) => holds(idTokenAlg(client)), `Applies when id_token_signed_response_alg is ${kind}.`)

export const signed = signingAlg((alg) => alg !== 'none', 'not none')
export const keyPair = signingAlg(usesKeyPair, 'an algorithm with a public key, such as RS256')
export const mac = signingAlg(isMac, 'HS256, HS384 or HS512')

export const secret = need(({ client }) => client.client_secret, 'Applies to a client with a secret.')

export const sends = (name: string): Need =>
  need(({ request }) => request[name], `Applies when the RP sends ${name} in its authorization request.`)

export const receives = (name: string): Need =>
  need(({ responseParams }) => responseParams.includes(name), `Applies when the authorization response holds ${name}.`)

export const tokenEndpoint = need(({ clientAuth }) => clientAuth, 'Applies when the RP redeems a code.')

export const userinfo = need(({ callsUserinfo }) => callsUserinfo, 'Applies when the RP calls UserInfo.')

export const action = (name: Action): Need =>
  need(({ actions }) => actions.includes(name), `Applies when the config has "${name}".`)

const DOCUMENTS = { discovery: 'the discovery document', jwks: 'the JWKS' }

/** An RP that stayed up may have the document from an earlier run, so only one that we started can show it never asks. */
export const mayRead = (document: keyof SharedMessages): Need =>
  need(
    ({ fetches, restartable }) => !restartable || fetches[document] !== 'never',
    `Applies when the RP fetches ${DOCUMENTS[document]}.`,
  )

/** A changed document must reach the RP, and must not stay in its cache afterwards. */
export const readsAfresh =
  (document: keyof SharedMessages): Need =>
  (rp) =>
    rp.restartable || rp.fetches[document] === 'every-login'
      ? mayRead(document)(rp)
      : `Applies when the config has "start", so that the harness can empty the RP's cache of ${DOCUMENTS[document]}.`

export const restart = need(({ restartable }) => restartable, 'Applies when the config has "start".')

export const webApp = need(({ kind }) => kind === 'web', 'Applies to a web app: a library has no cookies and no pages.')

export const registers = (name: keyof ClientMetadata): Need =>
  need(({ client }) => client[name], `Applies when the client registers ${name}.`)

export const encryption = registers('id_token_encrypted_response_alg')
