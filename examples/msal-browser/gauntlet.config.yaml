name: msal-browser
provider: entra
issuer: https://localhost:9422/contoso/v2.0
client:
  client_id: gauntlet
  redirect_uris:
    - http://127.0.0.1:3122/redirect
  response_types:
    - code
  token_endpoint_auth_method: none
start:
  command: node server.js
  readyUrl: http://127.0.0.1:3122/
login:
  url: http://127.0.0.1:3122/
  click: text=Sign in
signedIn:
  url: http://127.0.0.1:3122/
  text: Signed in as
