clones:
  image: python:3 # for clonefind VERSION
  stage: .post
  needs: []
  variables:
    GIT_DEPTH: 0
  script:
    - pip install clonefind==VERSION
    - clonefind --format gitlab -o gl-code-quality-report.json --exit-zero
    - git fetch origin "$CI_DEFAULT_BRANCH"
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    - clonefind --since "${base:-FETCH_HEAD}"
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json
