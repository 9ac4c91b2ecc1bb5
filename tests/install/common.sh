# shellcheck shell=bash
# A scratch folder, and the one kind of check that the install tests make.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CLONEFIND_CACHE_DIR=$work/cache PRE_COMMIT_HOME=$work/pre-commit PREK_HOME=$work/prek
export GIT_AUTHOR_NAME=test GIT_AUTHOR_EMAIL=test@example.com
export GIT_COMMITTER_NAME=test GIT_COMMITTER_EMAIL=test@example.com
passed=0

# expect STATUS TEXT COMMAND...
expect() {
  local status=0 output
  output=$("${@:3}" 2>&1) || status=$?
  if [ "$status" != "$1" ] || [[ $output != *"$2"* ]]; then
    printf 'expected status %s and "%s" from: %s\ngot status %s:\n%s\n' "$1" "$2" "${*:3}" "$status" "$output"
    exit 1
  fi
  passed=$((passed + 1))
}
