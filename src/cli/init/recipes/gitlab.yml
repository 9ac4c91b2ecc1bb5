clones:
  image: python:3 # for clonefind VERSION
  variables:
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - pip install clonefind==VERSION
    - clonefind --format gitlab -o gl-code-quality-report.json --exit-zero
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    - if [ -n "$base" ]; then clonefind --since "$base"; fi
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json
