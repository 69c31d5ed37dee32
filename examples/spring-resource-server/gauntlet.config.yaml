kind: api
issuer: http://localhost:9413
url: http://127.0.0.1:3111/orders
audience: https://orders.example.com
scope: orders:read
targets:
  - name: default
    typ: JWT
    start:
      command: java -XX:TieredStopAtLevel=1 -jar target/api.jar
  - name: rfc9068-dpop
    binding: dpop
    start:
      command: java -XX:TieredStopAtLevel=1 -jar target/api.jar --spring.profiles.active=rfc9068
