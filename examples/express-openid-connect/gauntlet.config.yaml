issuer: http://localhost:9402
login:
  url: http://127.0.0.1:3102/login
logout:
  url: http://127.0.0.1:3102/logout
signedIn:
  url: http://127.0.0.1:3102/
  text: Signed in as
targets:
  # The SDK's default: response_type=id_token with form_post. With no back channel, it must end its session itself.
  - name: implicit
    client:
      client_id: express-openid-connect
      client_secret: a-test-secret+with/reserved%characters
      redirect_uris: [http://127.0.0.1:3102/callback]
      post_logout_redirect_uris: [http://127.0.0.1:3102]
    start:
      command: node server.js
  - name: code
    client:
      client_id: express-openid-connect
      client_secret: a-test-secret+with/reserved%characters
      redirect_uris: [http://127.0.0.1:3102/callback]
      post_logout_redirect_uris: [http://127.0.0.1:3102]
      backchannel_logout_uri: http://127.0.0.1:3102/backchannel-logout
    start:
      command: node server.js
      env: { RESPONSE_TYPE: code, BACK_CHANNEL_LOGOUT: "on" }
    refresh:
      url: http://127.0.0.1:3102/refresh
