name: go-oidfed
issuer: https://localhost:9455
federation: automatic
client:
  client_id: http://127.0.0.1:3155
  redirect_uris: [http://127.0.0.1:3155/callback]
start:
  command: bin/rp
  env: { NO_COLOR: "1" }
login:
  url: http://127.0.0.1:3155/login?iss={issuer}
signedIn:
  url: http://127.0.0.1:3155/
  text: Signed in as
