provider: entra
issuer: https://localhost:9445/contoso/v2.0
start:
  command: node server.js
targets:
  # The OP's logout frame shares the app's storage.
  - name: same-site
    client:
      client_id: msal-browser-logout
      redirect_uris: [https://localhost:3144/callback]
      frontchannel_logout_uri: https://localhost:3144/front-channel-logout
    login:
      url: https://localhost:3144/login
    signedIn:
      url: https://localhost:3144/
      text: Signed in as
  # The same app, whose frame now gets storage of its own.
  - name: cross-site
    client:
      client_id: msal-browser-logout
      redirect_uris: [https://127.0.0.1:3144/callback]
      frontchannel_logout_uri: https://127.0.0.1:3144/front-channel-logout
    login:
      url: https://127.0.0.1:3144/login
    signedIn:
      url: https://127.0.0.1:3144/
      text: Signed in as
    skip:
      - id: logout/front-channel/sid-wrong
        reason: A valid logout leaves the session too.
      - id: logout/front-channel/iss-wrong
        reason: A valid logout leaves the session too.
