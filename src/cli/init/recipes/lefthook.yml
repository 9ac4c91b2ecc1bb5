pre-commit:
  commands:
    clonefind:
      run: clonefind hook --staged
pre-push:
  commands:
    clonefind:
      run: clonefind hook --push
      use_stdin: true
