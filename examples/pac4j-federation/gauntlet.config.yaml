name: pac4j-federation
skip:
  - id: id-token/alg-none/advertised
    reason: The SDK refuses every login at an OP that lists none.
targets:
  - name: automatic
    issuer: https://localhost:9451
    federation: automatic
    client:
      client_id: http://127.0.0.1:3151
      redirect_uris: [http://127.0.0.1:3151/callback]
      request_object_signing_alg: ES256
      # With private_key_jwt, the SDK throws a NullPointerException at an OP that has no PAR endpoint.
      require_pushed_authorization_requests: true
    start:
      command: java @jvm.options -jar target/rp.jar automatic
    login:
      url: http://127.0.0.1:3151/login?iss={issuer}
    signedIn:
      url: http://127.0.0.1:3151/
      text: Signed in as
  - name: explicit
    issuer: https://localhost:9452
    federation: explicit
    client:
      client_id: http://127.0.0.1:3152
      client_secret: a-test-secret+with/reserved%characters
      redirect_uris: [http://127.0.0.1:3152/callback]
      request_object_signing_alg: ES256
    start:
      command: java @jvm.options -jar target/rp.jar explicit
    login:
      url: http://127.0.0.1:3152/login?iss={issuer}
    signedIn:
      url: http://127.0.0.1:3152/
      text: Signed in as
