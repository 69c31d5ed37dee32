name: auth0-spa-js
provider: auth0
issuer: http://localhost:9421/
client:
  client_id: gauntlet
  redirect_uris:
    - http://127.0.0.1:3121/callback
  response_types:
    - code
  token_endpoint_auth_method: none
start:
  command: node server.js
  readyUrl: http://127.0.0.1:3121/
login:
  url: http://127.0.0.1:3121/
  click: text=Sign in
signedIn:
  text: Signed in as
