name: oauth2-proxy
issuer: http://localhost:9406
client:
  client_id: oauth2-proxy
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3106/oauth2/callback]
start:
  command: bin/oauth2-proxy --config oauth2-proxy.cfg
  env:
    OAUTH2_PROXY_OIDC_ISSUER_URL: ${OIDC_ISSUER}
    OAUTH2_PROXY_CLIENT_ID: ${OIDC_CLIENT_ID}
    OAUTH2_PROXY_CLIENT_SECRET: ${OIDC_CLIENT_SECRET}
login:
  url: http://127.0.0.1:3106/oauth2/start
  returnParam: rd
# There is no app behind the proxy. Its own endpoint shows the user, or answers 401.
signedIn:
  url: http://127.0.0.1:3106/oauth2/userinfo
  status: 200
