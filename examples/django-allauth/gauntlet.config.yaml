issuer: http://localhost:9423
client:
  client_id: gauntlet
  client_secret: a-test-secret-of-at-least-32-bytes
  redirect_uris: [http://127.0.0.1:3123/accounts/oidc/corp/login/callback/]
signedIn:
  url: http://127.0.0.1:3123/
  text: Signed in as
targets:
  - name: sign-up
    start:
      command: .venv/bin/python -m django runserver 127.0.0.1:3123 --settings settings --noreload
    login:
      url: http://127.0.0.1:3123/accounts/login/
      returnParam: next
      click: [text=Corp, text=Continue]
      then:
        - click: form[action="/accounts/3rdparty/signup/"] button[type="submit"]
  - name: one-user
    user: { sub: alice-1, email: alice@corp.example }
    start:
      command: INVITED_ONLY=1 .venv/bin/python -m django runserver 127.0.0.1:3123 --settings settings --noreload
    login:
      url: http://127.0.0.1:3123/accounts/login/
      click: [text=Corp, text=Continue]
