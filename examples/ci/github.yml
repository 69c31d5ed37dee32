# Copy to .github/workflows/oidc-gauntlet.yml, in a project that has oidc-gauntlet as a dev dependency.
name: oidc-gauntlet

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  score:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - uses: ./node_modules/oidc-gauntlet
        with:
          baseline: gauntlet.baseline.yaml
          # Fails the job only on what an attacker could use. Without it, each broken must does.
          # fail-on: high
