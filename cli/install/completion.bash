# Completion for weald. Commands and options are read from its help, so they are always current.
# shellcheck shell=bash

_weald() {
  local program=$1 word=$2 before=$3 choices
  if ((COMP_CWORD == 1)) || [[ $before == help ]]; then
    choices=$("$program" help 2>/dev/null | sed -n 's/^  \([a-z]\{1,\}\) .*/\1/p')
  elif [[ $word == -* ]]; then
    choices=$("$program" help "${COMP_WORDS[1]}" 2>/dev/null |
      sed -n 's/^  \(-o, \)\{0,1\}\(-[-A-Za-z]*\).*/\2/p')
  fi
  # With no choice, the shell offers file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _weald weald
