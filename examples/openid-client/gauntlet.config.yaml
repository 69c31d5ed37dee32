name: openid-client
issuer: http://localhost:9401
client:
  client_id: openid-client
  client_secret: a-test-secret-of-at-least-32-bytes
  redirect_uris: [http://127.0.0.1:3101/callback]
start:
  command: node server.js
login:
  url: http://127.0.0.1:3101/login
signedIn:
  url: http://127.0.0.1:3101/me
  text: Signed in as
refresh:
  url: http://127.0.0.1:3101/refresh
