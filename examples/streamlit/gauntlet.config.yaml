name: streamlit
issuer: http://localhost:9424
client:
  client_id: gauntlet
  client_secret: a-test-secret-of-at-least-32-bytes
  redirect_uris:
    - http://127.0.0.1:3124/oauth2callback
  response_types:
    - code
  token_endpoint_auth_method: client_secret_basic
start:
  command: sh start.sh
  readyUrl: http://127.0.0.1:3124/
login:
  url: http://127.0.0.1:3124/
  click: text=Log in
signedIn:
  url: http://127.0.0.1:3124/
  text: Signed in as
