name: msal-node
kind: native
provider: entra
issuer: https://localhost:9425/contoso/v2.0
client:
  client_id: gauntlet
  redirect_uris:
    - http://localhost:*
  response_types:
    - code
  token_endpoint_auth_method: none
start:
  command: node login.js
