- repo: local
  hooks:
    - id: clonefind
      name: clonefind
      entry: clonefind hook
      language: system
      require_serial: true
      verbose: true
      stages: [pre-commit, pre-merge-commit, pre-push, manual]
