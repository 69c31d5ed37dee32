#!/bin/sh
set -eu
cd "$(dirname "$0")"

[ -x .venv/bin/pip ] || python3 -m venv .venv
.venv/bin/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt

# The settings want a client, which making the tables does not use.
rm -f db.sqlite3
OIDC_ISSUER=unused OIDC_CLIENT_ID=unused OIDC_CLIENT_SECRET=unused \
  .venv/bin/python -m django migrate --settings settings --verbosity 0
