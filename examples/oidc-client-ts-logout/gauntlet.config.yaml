name: oidc-client-ts-logout
issuer: http://localhost:9443
sessionManagement: true
client:
  client_id: oidc-client-ts-logout
  redirect_uris: [http://127.0.0.1:3142/callback, http://127.0.0.1:3142/silent]
start:
  command: node server.js
login:
  url: http://127.0.0.1:3142/login
signedIn:
  url: http://127.0.0.1:3142/
  text: Signed in as
