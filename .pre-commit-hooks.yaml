- id: clonefind
  name: clonefind
  description: Fails on new duplicated code and forgotten renames, and warns of fixes that missed a copy
  entry: clonefind hook
  language: rust
  types: [text]
  # The file names tell a commit from --all-files; the hook reads the repository by itself.
  require_serial: true
  # Otherwise findings that do not fail the run would go unseen.
  verbose: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
- id: clonefind-installed
  name: clonefind
  description: The same, with the clonefind that is on PATH, so that it needs no Rust
  entry: clonefind hook
  language: system
  types: [text]
  require_serial: true
  verbose: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
