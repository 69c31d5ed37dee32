profile: haip
kind: verifier
refusesRevoked: true
targets:
  - name: sd-jwt
    issuer: http://localhost:9430
    start:
      command: node server.js
      env: { VARIANT: sd-jwt, PORT: "3430" }
    request: { url: http://localhost:3430/sessions, method: POST }
    outcome:
      url: http://localhost:3430/sessions/{answer.id}
      approved: Presentation accepted
      refused: Presentation refused
    skip:
      - { id: haip, reason: "It is plain OpenID4VP, with an unsigned request and direct_post." }
  - name: mdl
    issuer: http://localhost:9432
    start:
      command: node server.js
      env: { VARIANT: mdl, PORT: "3431" }
    request: { url: http://localhost:3431/start }
    outcome: { approved: Presentation accepted, refused: Presentation refused }
  - name: both
    issuer: http://localhost:9434
    start:
      command: node server.js
      env: { VARIANT: both, PORT: "3432" }
    request: { url: http://localhost:3432/sessions, method: POST }
    outcome:
      url: http://localhost:3432/sessions/{answer.id}
      approved: Presentation accepted
      refused: Presentation refused
    skip:
      - { id: haip/request/x509-hash, reason: It has an x509_san_dns client ID on purpose. }
