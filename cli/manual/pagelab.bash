# Bash completion for pagelab. The build fills in the table from the program's own table of commands.
# shellcheck shell=bash

# The words that may follow 'COMMAND' and 'COMMAND OPTION'. A command's options are under 'COMMAND -'.
# The word / stands for any file.
declare -gA _pagelab_words=(
  # The rows go here.
)

_pagelab() {
  # Bash breaks words at = and :, so the line is split afresh. $2 is the part of the last word that bash will replace.
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  if [[ $line == *' ' ]]; then words+=(''); fi
  local word=${words[-1]} before=${words[-2]} key=${words[1]}
  COMPREPLY=()

  if [[ $before == -- ]]; then
    mapfile -t COMPREPLY < <(compgen -c -- "$2")
    compopt -o filenames 2>/dev/null
    return 0
  elif [[ $line == *' -- '* ]]; then
    compopt -o default 2>/dev/null
    return 0
  elif ((${#words[@]} == 2)); then
    key=pagelab
  fi

  if [[ $word == --*=* ]]; then before=${word%%=*} word=${word#*=}; fi
  if [[ $before == -?* && ${_pagelab_words["$key $before"]+set} ]]; then
    key+=" $before"
  elif [[ $word == -* ]]; then
    key+=' -'
  fi
  local choices=${_pagelab_words["$key"]:-} listed=

  # In a list such as fifo,lru only the last name is completed.
  if [[ $choices != */ && $word == "$2" && $word != *=* && $word == *,* ]]; then
    listed=${word%,*}, word=${word##*,}
  fi
  local choice
  for choice in ${choices%/}; do
    if [[ $choice == "$word"* && $word != *=* ]]; then COMPREPLY+=("$listed$choice"); fi
  done
  if [[ $choices == */ ]]; then
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
    compopt -o filenames 2>/dev/null
  elif [[ $choices == *= ]]; then
    compopt -o nospace 2>/dev/null
  fi
  return 0
}

complete -F _pagelab pagelab
