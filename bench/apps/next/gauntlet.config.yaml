name: next
issuer: http://localhost:9451
client:
  client_id: next
  client_secret: a-test-secret-of-at-least-32-bytes
  redirect_uris: [http://127.0.0.1:3201/callback]
start:
  command: node node_modules/next/dist/bin/next start --hostname 127.0.0.1 --port 3201
  env: { NEXT_TELEMETRY_DISABLED: "1" }
login:
  url: http://127.0.0.1:3201/login
signedIn:
  url: http://127.0.0.1:3201/
  text: Signed in as
