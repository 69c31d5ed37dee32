issuer: http://localhost:9441
login:
  url: http://127.0.0.1:3141/login
signedIn:
  url: http://127.0.0.1:3141/me
  text: Signed in as
targets:
  - name: hs256
    client:
      client_id: openid-client-options
      client_secret: a-test-secret-of-at-least-32-bytes
      redirect_uris: [http://127.0.0.1:3141/callback]
      id_token_signed_response_alg: HS256
    start:
      command: node server.js
      env: { VARIANT: hs256 }
  - name: encrypted
    client:
      client_id: openid-client-options
      client_secret: a-test-secret-of-at-least-32-bytes
      redirect_uris: [http://127.0.0.1:3141/callback]
      jwks_uri: http://127.0.0.1:3141/jwks
      id_token_encrypted_response_alg: ECDH-ES
      id_token_encrypted_response_enc: A256GCM
      userinfo_signed_response_alg: RS256
      userinfo_encrypted_response_alg: ECDH-ES
      userinfo_encrypted_response_enc: A256GCM
    start:
      command: node server.js
      env: { VARIANT: encrypted }
  - name: hybrid
    dynamicRegistration: true
    requiredAmr: [pwd, otp]
    client:
      client_id: openid-client-options
      client_secret: a-test-secret-of-at-least-32-bytes
      redirect_uris: [http://127.0.0.1:3141/callback]
    start:
      command: node server.js
      env: { VARIANT: hybrid }
