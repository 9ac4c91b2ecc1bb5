# Pushing the tag vVERSION publishes that version. CONTRIBUTING.md says what has to be set up once.
name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  manifest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Cargo.toml has this version and this address
        run: |
          grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
          grep -qxF "repository = \"$GITHUB_SERVER_URL/$GITHUB_REPOSITORY\"" Cargo.toml

  build:
    needs: manifest
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --component llvm-tools && rustup default 1.95
      - name: A clang of the compiler's LLVM, to tune the parsers too
        if: runner.os == 'Linux'
        run: |
          major=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
          curl -fsSL https://apt.llvm.org/llvm.sh | sudo bash -s -- "$major"
      - run: git config --global core.longpaths true
      - run: python packaging/build --tuned
      - run: tests/install/packages
      - uses: actions/upload-artifact@v4
        with:
          name: built-${{ matrix.runner }}
          path: dist

  gather:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: built-*
          path: artifacts
      - run: |
          mkdir dist
          for file in artifacts/*/clonefind*; do cp "$file" dist; done
          cd dist && sha256sum clonefind* > SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  # One job for each registry. Each skips what is there already, so any can be run again.
  github:
    needs: gather
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist
      - run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" dist/* --generate-notes

  pypi:
    needs: gather
    runs-on: ubuntu-latest
    environment: release
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - run: mkdir dist && mv ./*.whl dist
      - uses: pypa/gh-action-pypi-publish@release/v1
        with:
          skip-existing: true

  npm:
    needs: gather
    runs-on: ubuntu-latest
    environment: release
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      # Trusted publishing needs npm 11.5.1, which comes with Node.js 24.
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          registry-url: https://registry.npmjs.org
      - name: The launcher comes last, as it needs the others
        run: |
          for file in ./clonefind-[a-z]*.tgz ./clonefind-[0-9]*.tgz; do
            package=$(tar -xzOf "$file" package/package.json | jq -r '"\(.name)@\(.version)"')
            [ -n "$(npm view "$package" version 2> /dev/null)" ] || npm publish --access public "$file"
          done

  marketplace:
    needs: gather
    runs-on: ubuntu-latest
    environment: release
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - uses: azure/login@v2
        with:
          client-id: ${{ vars.AZURE_CLIENT_ID }}
          tenant-id: ${{ vars.AZURE_TENANT_ID }}
          allow-no-subscriptions: true
      - run: npx --yes @vscode/vsce@3 publish --azure-credential --skip-duplicate --packagePath ./*.vsix

  crates:
    needs: gather
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - id: auth
        uses: rust-lang/crates-io-auth-action@v1
      - run: cargo info --registry crates-io "clonefind@${GITHUB_REF_NAME#v}" || cargo publish --locked
        env:
          CARGO_REGISTRY_TOKEN: ${{ steps.auth.outputs.token }}
