#!/bin/sh
set -eu
cd "$(dirname "$0")"

# Streamlit reads these only from a file.
cat >secrets.toml <<END
[auth]
redirect_uri = "http://127.0.0.1:3124/oauth2callback"
cookie_secret = "$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')"
client_id = "$OIDC_CLIENT_ID"
client_secret = "$OIDC_CLIENT_SECRET"
server_metadata_url = "${OIDC_ISSUER%/}/.well-known/openid-configuration"
END

exec .venv/bin/streamlit run app.py --secrets.files secrets.toml --server.address 127.0.0.1 --server.port 3124 \
  --server.headless true --server.fileWatcherType none --browser.gatherUsageStats false
