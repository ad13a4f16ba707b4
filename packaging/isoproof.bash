# shellcheck shell=bash
# Bash completion for isoproof. Every word comes from the program itself, so none can go stale.

# The first word of each row under a heading of the help on standard input.
_isoproof_listed() {
  sed -nE "/^$1:/,/^\$/s/^  ([a-z0-9-]+) .*/\\1/p"
}

_isoproof_commands() {
  "$1" --help | _isoproof_listed Commands
}

# One row for each flag of a command: "-x, --flag PLACEHOLDER  help".
_isoproof_flag_rows() {
  "$1" help "$2" 2>/dev/null | sed -nE 's/^  (-., |    )(--.*)/\1\2/p'
}

_isoproof_levels() {
  "$1" levels --names
}

# The values of a flag: levels, formats, or the choices that its row gives as "a|b" or as "a, b or c".
_isoproof_values() {
  local row word='[a-z0-9-]+'
  row=$(_isoproof_flag_rows "$1" "$2" | grep -F -m1 -e "$3, --" -e " $3 ")
  row=${row#*--* }
  if [[ $row == LEVEL* ]]; then
    _isoproof_levels "$1"
  elif [[ $row == FORMAT* || $3 == --format ]]; then
    "$1" help convert | _isoproof_listed Formats
  elif [[ $row =~ ^($word(\|$word)+) || $row =~ ^[A-Z]+\ +($word(,\ $word)*\ or\ $word)( \(|$) ]]; then
    sed -E 's/[,|]| or / /g' <<<"${BASH_REMATCH[1]}"
  fi
}

_isoproof() {
  local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} words=
  # Bash splits --flag=value into three words.
  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
  if ((COMP_CWORD == 1)); then
    words="$(_isoproof_commands "$program") help --help --version"
  elif [[ $command == help ]]; then
    words=$(_isoproof_commands "$program")
  elif [[ $current == -* ]]; then
    words="$(_isoproof_flag_rows "$program" "$command" | sed -E 's/^....([^ ]+).*/\1/') --help"
  elif [[ $previous == -?* ]]; then
    words=$(_isoproof_values "$program" "$command" "$previous")
  elif [[ $command == compare ]]; then
    words=$(_isoproof_levels "$program")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where the function offers nothing, bash completes file names.
complete -o default -F _isoproof isoproof
