name: spring-security
issuer: https://localhost:9407
client:
  client_id: spring-security
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3107/login/oauth2/code/op]
start:
  command: sh start.sh
login:
  url: http://127.0.0.1:3107/oauth2/authorization/op
signedIn:
  url: http://127.0.0.1:3107/
  text: Signed in as
refresh:
  url: http://127.0.0.1:3107/refresh
