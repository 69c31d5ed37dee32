name: oidc-gauntlet
description: Scores an OpenID Connect Relying Party, and uploads the reports.

inputs:
  config:
    description: The config file. By default gauntlet.config.{ts,js,yaml,json}.
  baseline:
    description: The baseline file.
  profile:
    description: core, hardened or fapi2.
  driver:
    description: browser or http.
  only:
    description: The suites, rules or cases to run, separated by commas.
  fail-on:
    description: critical, high or low. Findings of that impact or worse fail the job, and no others do.
  shard:
    description: The part to run, as I/N.
  out:
    description: Where the reports go.
    default: gauntlet-report
  artifact:
    description: The name under which the reports are uploaded. A shard adds its number. With an empty one they are not.
    default: gauntlet-report

runs:
  using: composite
  steps:
    # Inputs travel in variables, so that none of them is read as shell.
    - name: Score the RP
      id: score
      shell: bash
      env:
        GAUNTLET_CONFIG: ${{ inputs.config }}
        GAUNTLET_BASELINE: ${{ inputs.baseline }}
        GAUNTLET_PROFILE: ${{ inputs.profile }}
        GAUNTLET_DRIVER: ${{ inputs.driver }}
        GAUNTLET_ONLY: ${{ inputs.only }}
        GAUNTLET_FAIL_ON: ${{ inputs.fail-on }}
        GAUNTLET_SHARD: ${{ inputs.shard }}
        GAUNTLET_OUT: ${{ inputs.out }}
      run: |
        # Two artifacts of one workflow run cannot share a name, and none can have a slash in it.
        shard="${GAUNTLET_SHARD//[^0-9\/]/}"
        echo "suffix=${shard:+-${shard/\//-of-}}" >> "$GITHUB_OUTPUT"
        cli="$GITHUB_ACTION_PATH/dist/harness/cli/main.js"
        # A checkout of the repository, unlike the installed package, is not built yet.
        if [ ! -f "$cli" ]; then (cd "$GITHUB_ACTION_PATH" && npm ci); fi
        node "$cli" run \
          ${GAUNTLET_CONFIG:+"--config=$GAUNTLET_CONFIG"} \
          ${GAUNTLET_BASELINE:+"--baseline=$GAUNTLET_BASELINE"} \
          ${GAUNTLET_PROFILE:+"--profile=$GAUNTLET_PROFILE"} \
          ${GAUNTLET_DRIVER:+"--driver=$GAUNTLET_DRIVER"} \
          ${GAUNTLET_ONLY:+"--only=$GAUNTLET_ONLY"} \
          ${GAUNTLET_FAIL_ON:+"--fail-on=$GAUNTLET_FAIL_ON"} \
          ${GAUNTLET_SHARD:+"--shard=$GAUNTLET_SHARD"} \
          ${GAUNTLET_OUT:+"--out=$GAUNTLET_OUT"}

    - name: Upload the reports
      if: ${{ always() && inputs.artifact != '' }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}${{ steps.score.outputs.suffix }}
        path: ${{ inputs.out }}
