profile: fapi1
targets:
  - name: hybrid
    issuer: https://localhost:9471
    client:
      client_id: openid-client-fapi1
      redirect_uris: [http://127.0.0.1:3166/callback]
      jwks_uri: http://127.0.0.1:3166/jwks
      token_endpoint_auth_method: private_key_jwt
      tls_client_certificate_bound_access_tokens: true
      request_object_signing_alg: PS256
      id_token_encrypted_response_alg: RSA-OAEP
      id_token_encrypted_response_enc: A256GCM
    start:
      command: node server.js
      env: { VARIANT: hybrid, PORT: "3166" }
    login: { url: http://127.0.0.1:3166/login }
    signedIn: { url: http://127.0.0.1:3166/me, text: Signed in as }
  - name: jarm
    issuer: https://localhost:9473
    client:
      client_id: openid-client-fapi1
      redirect_uris: [http://127.0.0.1:3167/callback]
      jwks_uri: http://127.0.0.1:3167/jwks
      token_endpoint_auth_method: tls_client_auth
      tls_client_certificate_bound_access_tokens: true
      request_object_signing_alg: PS256
      require_pushed_authorization_requests: true
      authorization_signed_response_alg: PS256
    start:
      command: node server.js
      env: { VARIANT: jarm, PORT: "3167" }
    login: { url: http://127.0.0.1:3167/login }
    signedIn: { url: http://127.0.0.1:3167/me, text: Signed in as }
  - name: ciba
    kind: ciba
    issuer: https://localhost:9475
    client:
      client_id: openid-client-fapi1
      jwks_uri: http://127.0.0.1:3168/jwks
      token_endpoint_auth_method: private_key_jwt
      tls_client_certificate_bound_access_tokens: true
      backchannel_authentication_request_signing_alg: PS256
    start:
      command: node server.js
      env: { VARIANT: ciba, PORT: "3168" }
    request: { url: "http://127.0.0.1:3168/ask?user={email}" }
    outcome: { approved: Signed in as }
