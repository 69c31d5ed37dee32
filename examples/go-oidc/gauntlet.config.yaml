name: go-oidc
issuer: http://localhost:9405
client:
  client_id: go-oidc
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3105/callback]
start:
  command: bin/rp
login:
  url: http://127.0.0.1:3105/login
signedIn:
  url: http://127.0.0.1:3105/
  text: Signed in as
