name: polaris-oid4vp
kind: verifier
profile: haip
refusesRevoked: true
issuer: https://localhost:9487
start:
  command: .venv/bin/flask run --port 3187
request:
  url: http://127.0.0.1:3187/present
outcome:
  url: http://127.0.0.1:3187/
  approved: Verified
