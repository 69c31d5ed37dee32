#!/bin/sh
set -eu
cd "$(dirname "$0")/target"

# Java reads no PEM file. The import takes half a second, so restarts with the same CA skip it.
if ! cmp -s "$OIDC_CA_FILE" ca.pem; then
  rm -f trust.p12
  keytool -importcert -noprompt -file "$OIDC_CA_FILE" -keystore trust.p12 -storepass not-a-secret
  cp "$OIDC_CA_FILE" ca.pem
fi

exec java @../jvm.options -XX:SharedArchiveFile=classes.jsa \
  -Djavax.net.ssl.trustStore=trust.p12 -Djavax.net.ssl.trustStorePassword=not-a-secret \
  -jar app/rp.jar --spring.security.oauth2.client.provider.op.issuer-uri="$OIDC_ISSUER"
