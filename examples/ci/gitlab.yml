# Include from .gitlab-ci.yml, in a project that has oidc-gauntlet as a dev dependency, and add a pipeline schedule.
.gauntlet:
  image: node:24
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  before_script:
    - npm ci

gauntlet-shard:
  extends: .gauntlet
  parallel: 2
  # The merged result decides, and a missing shard fails it.
  allow_failure: true
  script:
    - npx oidc-gauntlet run --baseline gauntlet.baseline.yaml --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --out "shards/$CI_NODE_INDEX"
  artifacts:
    when: always
    paths: [shards]

gauntlet:
  extends: .gauntlet
  needs: [gauntlet-shard]
  script:
    - npx oidc-gauntlet merge shards/*
  artifacts:
    when: always
    paths: [gauntlet-report]
    reports:
      junit: gauntlet-report/junit.xml
