source lines.sh

function total() { # FIRST
  local -n items=$1
  local count=$2 sum=0 i
  for ((i = 0; i < count; i++)); do
    read -r quantity price <<<"${items[i]}"
    if ((quantity > 0)); then
      sum=$((sum + price * quantity))
    fi
  done
  echo $((sum + count % 2))
} # LAST
