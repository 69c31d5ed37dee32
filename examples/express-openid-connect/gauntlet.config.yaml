issuer: http://localhost:9402
client:
  client_id: express-openid-connect
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3102/callback]
login:
  url: http://127.0.0.1:3102/login
signedIn:
  url: http://127.0.0.1:3102/
  text: Signed in as
targets:
  # The SDK's default: response_type=id_token with form_post.
  - name: implicit
    start:
      command: node server.js
  - name: code
    start:
      command: node server.js
      env: { RESPONSE_TYPE: code }
    refresh:
      url: http://127.0.0.1:3102/refresh
