name: clonefind
description: Finds duplicated code and forgotten renames. On a pull request, only what it adds.
inputs:
  since:
    description: >-
      Report only what was added since the merge base with this ref. Empty scans the whole tree.
      It needs a checkout with `fetch-depth: 0`.
    default: ${{ github.event.pull_request.base.sha }}
  args:
    description: More flags, with blanks between them
    default: ""
  sarif-file:
    description: Also write a SARIF report here
    default: ""
runs:
  using: composite
  steps:
    - id: source
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.ci/action/run" key >> "$GITHUB_OUTPUT"
    - uses: actions/cache/restore@v4
      id: cache
      with:
        path: ${{ runner.temp }}/clonefind
        key: clonefind-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    - if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        TAG: ${{ github.action_ref }}
        RELEASES: ${{ github.server_url }}/${{ github.action_repository }}/releases/download
      run: bash "$GITHUB_ACTION_PATH/.ci/action/run" install
    # Saved before the scan, whose findings would fail the job and lose the build.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/clonefind
        key: clonefind-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    - shell: bash
      env:
        SINCE: ${{ inputs.since }}
        BASE_SHA: ${{ github.event.pull_request.base.sha }}
        ARGS: ${{ inputs.args }}
        SARIF_FILE: ${{ inputs.sarif-file }}
      run: bash "$GITHUB_ACTION_PATH/.ci/action/run" scan
