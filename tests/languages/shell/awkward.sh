# REMARK: an apostrophe ' and a quote "
. "$(dirname "$0")/shelf.sh"

raw='a " # b $c \'
tab=$'it\'s\t'
label="a # ${inner:-none} and $plain $(basename "$1" .txt) `date` $((16#ff + 1)) $@"
declare -A rows=([a]=1 [b]="two")
echo a#b ${#rows[@]} $# "${label##*/}" "${label/a b/c}" \" {1..3} # REMARK

cat <<-TEXT | sort -u >/dev/null 2>&1
	it's # $plain and ${label}
	TEXT
cat <<'RAW'
a " $b
RAW

shelf::check-all() (
  case $1 in
    -h | --help) usage; exit 0 ;;
    *.tar.gz | [a-z]*) tar -xzf "$1" \
      --strip-components=1 ;;
    *) ;;
  esac
  if [[ $1 =~ ^[0-9]+\.(a|b)$ && -n $2 ]]; then
    diff <(ls) ./list.txt || return 1
  elif [ "$1" != x -a $2 -eq 3 ]; then
    { true; } # REMARK
  else
    while read -r row; do echo "$row"; done <"$1"
  fi
)

last() { sentinel; }
