profile: fapi2
issuer: https://localhost:9408
login:
  url: http://127.0.0.1:3108/login
signedIn:
  url: http://127.0.0.1:3108/me
  text: Signed in as
targets:
  - name: dpop
    client:
      client_id: openid-client-fapi2
      redirect_uris: [http://127.0.0.1:3108/callback]
      require_pushed_authorization_requests: true
      token_endpoint_auth_method: private_key_jwt
      jwks_uri: http://127.0.0.1:3108/jwks
      request_object_signing_alg: ES256
      dpop_bound_access_tokens: true
    start:
      command: node server.js
      env: { VARIANT: dpop }
  - name: mtls
    client:
      client_id: openid-client-fapi2
      redirect_uris: [http://127.0.0.1:3108/callback]
      require_pushed_authorization_requests: true
      token_endpoint_auth_method: tls_client_auth
      tls_client_certificate_bound_access_tokens: true
      use_mtls_endpoint_aliases: true
      authorization_signed_response_alg: PS256
    start:
      command: node server.js
      env: { VARIANT: mtls }
