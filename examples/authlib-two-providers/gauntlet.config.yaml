issuer: http://localhost:9479
login:
  url: http://127.0.0.1:3169/login/first
secondLogin:
  url: http://127.0.0.1:3169/login/second
signedIn:
  url: http://127.0.0.1:3169/
  text: Signed in as
targets:
  - name: own-uris
    client:
      client_id: authlib-two-providers
      client_secret: a-test-secret-of-at-least-32-bytes
      redirect_uris: [http://127.0.0.1:3169/callback/first, http://127.0.0.1:3169/callback/second]
    start:
      command: .venv/bin/flask run --port 3169
  - name: shared-uri
    client:
      client_id: authlib-two-providers
      client_secret: a-test-secret-of-at-least-32-bytes
      redirect_uris: [http://127.0.0.1:3169/callback]
    start:
      command: .venv/bin/flask run --port 3169
      env: { SHARED_URI: "1" }
