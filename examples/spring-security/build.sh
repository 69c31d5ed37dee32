#!/bin/sh
set -eu
cd "$(dirname "$0")"

mvn --batch-mode --quiet package
cd target
java -Djarmode=tools -jar rp.jar extract --force --destination app

# A trial start records the loaded classes for later starts. It contacts no OP.
client=--spring.security.oauth2.client
OIDC_CLIENT_ID=trial OIDC_CLIENT_SECRET=trial java @../jvm.options \
  -XX:ArchiveClassesAtExit=classes.jsa -Xlog:cds=off -Dspring.context.exit=onRefresh -jar app/rp.jar \
  $client.registration.op.authorization-grant-type=authorization_code \
  $client.registration.op.redirect-uri=https://rp.invalid \
  $client.provider.op.authorization-uri=https://op.invalid \
  $client.provider.op.token-uri=https://op.invalid
