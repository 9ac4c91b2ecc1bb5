on: pull_request
jobs:
  clones:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: pipx install clonefind==VERSION
      - run: clonefind --since HEAD^1 --format github
