name: auth0-server-python
kind: ciba
issuer: https://localhost:9467
client:
  client_id: auth0-server-python
  client_secret: a-test-secret+with/reserved%characters
start:
  command: .venv/bin/uvicorn app:app --port 3165 --no-access-log
request:
  url: http://127.0.0.1:3165/ask?user={sub}
outcome:
  approved: Approved by
