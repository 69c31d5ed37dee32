name: reference
issuer: http://localhost:9452
client:
  client_id: reference
  client_secret: a-test-secret-of-at-least-32-bytes
  redirect_uris: [http://127.0.0.1:3202/callback]
start:
  command: node ../../../dist/bench/apps/reference/main.js
login:
  url: http://127.0.0.1:3202/login
signedIn:
  url: http://127.0.0.1:3202/me
  text: Signed in as
