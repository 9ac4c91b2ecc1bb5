# shellcheck shell=bash
# Builds for the platform in `target`, and compares its reports with those of this machine's build.
project=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
tools=$project/target/platform-tools
mkdir -p "$tools"
cd "$project" || exit

debian() {
  dpkg -s "$@" > /dev/null 2>&1 || DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

# Where rustup cannot get the target's standard library, it is built from source.
library=
if ! rustup target add "${target:?}" 2> /dev/null; then
  library=$tools/rust/lib/rustlib/src/rust/library
  [ -d "$library" ] || micromamba create --quiet --yes --no-deps --prefix "$tools/rust" \
    --channel conda-forge "rust-src=$(rustc --version | cut -d ' ' -f 2)"
fi

# cross COMMAND ARGUMENT...
cross() {
  local cargo=(cargo)
  [ -z "$library" ] || cargo=(env RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT="$library" cargo -Zbuild-std)
  "${cargo[@]}" "$1" --locked --target "$target" --target-dir "target/$target-check" "${@:2}"
}

# same_reports FOLDERS COMMAND...: the second scan reads what the first left in the cache.
same_reports() {
  local folders folder flags=(--format json --max-gap 30 --exit-zero)
  IFS=: read -ra folders <<< "$1"
  cargo build --quiet --locked
  for folder in "${folders[@]}"; do
    rm -rf "$tools/cache"
    env -C "$folder" "$project/target/debug/clonefind" "${flags[@]}" --no-cache > "$tools/expected.json"
    for _ in cold warm; do
      env -C "$folder" CLONEFIND_CACHE_DIR="$tools/cache" "${@:2}" "${flags[@]}" | cmp - "$tools/expected.json"
    done
    echo "$target: the same report of $folder"
  done
}
