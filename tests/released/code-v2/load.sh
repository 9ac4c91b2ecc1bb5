load() {
  local rows="$1"/rows count=0
  for row in "$rows"/*.txt; do
    grep -q "$2" "$row" 2>/dev/null || continue
    cp $row ${row%.txt}.bak
    count=$((count + 1))
  done
  echo "$count rows"
}
