import { setTimeout as sleep } from 'node:timers/promises'
import { preAuthorizedCodeGrantIdentifier } from '@openid4vc/oauth2'
import { Openid4vciClient } from '@openid4vc/openid4vci'
import { cryptography } from './callbacks.js'

const redirectUri = 'https://wallet.example/callback'

/** Returns the function that follows an offer. */
export async function openWallet(clientId) {
  const { callbacks, newSigner, encryptionJwk } = await cryptography(clientId)
  const client = new Openid4vciClient({ callbacks })

  async function tokensByCode({ credentialOffer, issuerMetadata, dpop }, scope) {
    const deal = { credentialOffer, issuerMetadata, redirectUri }
    const begun = await client.createAuthorizationRequestUrlFromOffer({ ...deal, clientId, scope, dpop })
    // The mock's user agrees at once, so there is no page to show.
    const { headers } = await fetch(begun.authorizationRequestUrl, { redirect: 'manual' })
    const { code } = client.parseAndVerifyAuthorizationResponseRedirectUrl({
      url: headers.get('location'),
      authorizationServerMetadata: issuerMetadata.authorizationServers.find(
        (it) => it.issuer === begun.authorizationServer,
      ),
    })
    return client.retrieveAuthorizationCodeAccessTokenFromOffer({
      ...deal,
      authorizationCode: code,
      pkceCodeVerifier: begun.pkce.codeVerifier,
      dpop: { ...dpop, ...begun.dpop },
    })
  }

  async function proofsFor(issuerMetadata, credentialConfigurationId) {
    const { c_nonce: nonce } = await client.requestNonce({ issuerMetadata })
    const length = Math.min(3, issuerMetadata.credentialIssuer.batch_credential_issuance?.batch_size ?? 1)
    const prove = async () => {
      const options = { issuerMetadata, credentialConfigurationId, nonce, clientId, signer: await newSigner() }
      return (await client.createCredentialRequestJwtProof(options)).jwt
    }
    return { jwt: await Promise.all(Array.from({ length }, prove)) }
  }

  return async (link, txCode) => {
    const credentialOffer = await client.resolveCredentialOffer(link)
    const issuerMetadata = await client.resolveIssuerMetadata(credentialOffer.credential_issuer)
    const { credential_configurations_supported: configurations, credential_response_encryption: encryption } =
      issuerMetadata.credentialIssuer
    const [credentialConfigurationId] = credentialOffer.credential_configuration_ids
    const deal = { credentialOffer, issuerMetadata, dpop: { signer: await newSigner() } }
    const { accessTokenResponse, dpop } = credentialOffer.grants[preAuthorizedCodeGrantIdentifier]
      ? await client.retrievePreAuthorizedCodeAccessTokenFromOffer({ ...deal, txCode })
      : await tokensByCode(deal, configurations[credentialConfigurationId].scope)
    const access = {
      issuerMetadata,
      accessToken: accessTokenResponse.access_token,
      dpop,
      credentialResponseEncryption: encryption && { jwk: encryptionJwk, enc: 'A256GCM' },
    }
    const proofs = await proofsFor(issuerMetadata, credentialConfigurationId)
    let answer = (await client.retrieveCredentials({ ...access, credentialConfigurationId, proofs })).credentialResponse
    while (answer.transaction_id) {
      await sleep(answer.interval * 1000)
      const deferred = await client.retrieveDeferredCredentials({ ...access, transactionId: answer.transaction_id })
      answer = deferred.deferredCredentialResponse
    }
    const notification = { notificationId: answer.notification_id, event: 'credential_accepted' }
    if (notification.notificationId) await client.sendNotification({ ...access, notification })
    return answer.credentials
  }
}
