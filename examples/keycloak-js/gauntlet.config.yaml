name: keycloak-js
provider: keycloak
issuer: http://localhost:9420/realms/shop
client:
  client_id: gauntlet
  redirect_uris:
    - http://127.0.0.1:3120/
  response_types:
    - code
  token_endpoint_auth_method: none
start:
  command: node server.js
  readyUrl: http://127.0.0.1:3120/
login:
  url: http://127.0.0.1:3120/
  click: text=Sign in
signedIn:
  text: Signed in as
