# shellcheck shell=bash
# Completion for leapwave and leapwave-report. Options and keys come from the programs themselves.

_leapwave_options() {
  mapfile -t COMPREPLY < <(compgen -W "$("$1" --help | grep -Eo -- '--[a-z-]+' | sort -u)" -- "$2")
}

_leapwave_paths() {
  compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "$@")
}

# Prints "Section/Key=" for each parameter.
_leapwave_keys() {
  "$1" --print-parameters | awk '
    $1 == "subsection" { sub(/^ *subsection +/, ""); section = $0 "/" }
    $1 == "end" { section = "" }
    $1 == "set" { sub(/^ *set +/, ""); sub(/ *=.*/, ""); print section $0 "=" }'
}

_leapwave() {
  local program=${1/#\~/$HOME} word=$2 key
  COMPREPLY=()
  case $3:$word in
  --study:*) ;;
  --output:*) _leapwave_paths -d -- "$word" ;;
  --set:*)
    compopt -o nospace 2>/dev/null
    while IFS= read -r key; do
      # Inside quotes, a blank needs no backslash.
      [[ ${COMP_WORDS[COMP_CWORD]} == [\'\"]* ]] || key=${key// /\\ }
      [[ $key != "$word"* ]] || COMPREPLY+=("$key")
    done < <(_leapwave_keys "$program")
    ;;
  *:-*) _leapwave_options "$program" "$word" ;;
  *) _leapwave_paths -o plusdirs -f -X '!*.prm' -- "$word" ;;
  esac
}

_leapwave_report() {
  case $3:$2 in
  --slice:*)
    compopt -o nospace 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W 'x= y= z=' -- "$2")
    ;;
  *:-*) _leapwave_options "${1/#\~/$HOME}" "$2" ;;
  *) _leapwave_paths -d -- "$2" ;;
  esac
}

complete -F _leapwave leapwave
complete -F _leapwave_report leapwave-report
