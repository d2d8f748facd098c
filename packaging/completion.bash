# shellcheck shell=bash
# Completes commands, options and their choices, which the program lists itself, and else files.
_mathull() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local known choices='' command=figures
    known=$("$1" --list-words 2>/dev/null)
    if ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} != -* ]] &&
        grep -qxF -e "${COMP_WORDS[1]}" <<<"$known"; then
        command=${COMP_WORDS[1]}
    fi
    known=$("$1" "$command" --list-words 2>/dev/null)
    if [[ $current == -* ]]; then
        choices=$(awk '/^-/ { print $1 }' <<<"$known")
    elif [[ $previous == --* ]]; then
        choices=$(awk -v option="$previous" '$1 == option && /\|/ { print $2 }' <<<"$known" | tr '|' ' ')
    elif ((COMP_CWORD == 1)); then
        choices=$(grep -v '^-' <<<"$known")
        mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current"; compgen -f -- "$current")
        compopt -o filenames 2>/dev/null
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F _mathull mathull
