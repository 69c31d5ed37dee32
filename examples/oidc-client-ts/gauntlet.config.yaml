name: oidc-client-ts
issuer: http://localhost:9403
client:
  client_id: oidc-client-ts
  redirect_uris: [http://127.0.0.1:3103/callback]
start:
  command: node server.js
login:
  url: http://127.0.0.1:3103/login
signedIn:
  url: http://127.0.0.1:3103/
  text: Signed in as
refresh:
  url: http://127.0.0.1:3103/refresh
