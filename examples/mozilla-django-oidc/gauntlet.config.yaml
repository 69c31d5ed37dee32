name: mozilla-django-oidc
issuer: http://localhost:9404
client:
  client_id: mozilla-django-oidc
  client_secret: a-test-secret+with/reserved%characters
  redirect_uris: [http://127.0.0.1:3104/oidc/callback/]
start:
  command: .venv/bin/python -m django runserver 127.0.0.1:3104 --settings settings --noreload
login:
  url: http://127.0.0.1:3104/oidc/authenticate/
  returnParam: next
signedIn:
  url: http://127.0.0.1:3104/
  text: Signed in as
