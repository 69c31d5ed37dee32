kind: api
issuer: http://localhost:9412
url: http://127.0.0.1:3110/orders
audience: https://orders.example.com
scope: orders:read
start:
  command: node server.js
targets:
  - name: bearer
  - name: dpop
    binding: dpop
  # The SDK's setting for RFC 9068.
  - name: strict
    start:
      command: node server.js
      env: { STRICT: "on" }
