name: spring-security
issuer: https://localhost:9407
client:
  client_id: spring-security
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3107/login/oauth2/code/op]
  post_logout_redirect_uris: [http://127.0.0.1:3107/signed-out]
  backchannel_logout_uri: http://127.0.0.1:3107/logout/connect/back-channel/op
start:
  command: sh start.sh
login:
  url: http://127.0.0.1:3107/oauth2/authorization/op
signedIn:
  url: http://127.0.0.1:3107/
  text: Signed in as
refresh:
  url: http://127.0.0.1:3107/refresh
# The SDK logs out on a POST, from a page that it generates.
logout:
  url: http://127.0.0.1:3107/logout
  click: button[type=submit]
