#!/bin/sh
set -eu
cd "$(dirname "$0")"

[ -x .venv/bin/pip ] || python3 -m venv .venv
.venv/bin/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt

rm -f db.sqlite3
export DJANGO_SETTINGS_MODULE=settings
.venv/bin/python -m django migrate --verbosity 0
.venv/bin/python -m django shell --verbosity 0 --command 'from invited import invite; invite("alice-1", "alice@corp.example")'
