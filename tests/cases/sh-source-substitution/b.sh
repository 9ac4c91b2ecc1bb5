source <(
  for name in "$root"/*.env; do
    if [ -r "$name" ] && ! grep -q "$secret" "$name"; then
      sed -e "s/^/export $prefix/" "$name" | sort -u
    else
      echo "skipped=$((skipped + 1))"
    fi
  done
)
