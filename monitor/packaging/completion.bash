# Bash completion for scjmon. Commands, options and formats come from the command's own help.

# _scjmon_offer WORD CANDIDATE...
_scjmon_offer() {
    local candidate
    for candidate in "${@:2}"; do
        if [[ $candidate == "$1"* ]]; then COMPREPLY+=("$candidate"); fi
    done
}

# _scjmon_paths -f|-d WORD
_scjmon_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "$1" -- "$2")
}

_scjmon() {
    local scjmon=${1/#\~/$HOME} word=$2 previous=$3 help line words i
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ $COMP_CWORD == 2 && $previous == help ]]; then
        mapfile -t words < <("$scjmon" --help 2>/dev/null | sed -n 's/^  \([a-z-]\+\) .*/\1/p')
        _scjmon_offer "$word" "${words[@]}" --help --version
        return
    fi
    help=$("$scjmon" "${COMP_WORDS[1]}" --help 2>/dev/null) || return

    for ((i = 2; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i]} == -- ]] || continue
        if [[ $help != *' -- COMMAND'* ]]; then
            _scjmon_paths -f "$word"
        elif declare -F _command_offset >/dev/null; then
            _command_offset $((i + 1))
        elif ((COMP_CWORD == i + 1)); then
            mapfile -t COMPREPLY < <(compgen -c -- "$word")
        else
            _scjmon_paths -f "$word"
        fi
        return
    done

    # Bash splits "--format=json" into three words.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    local option='^  (-., |    )(--[a-z-]+)( ([^ ]+))?  +(.*)$'
    words=()
    while IFS= read -r line; do
        [[ $line =~ $option ]] || continue
        words+=("${BASH_REMATCH[2]}")
        [[ $previous == "${BASH_REMATCH[2]}" || "$previous, " == "${BASH_REMATCH[1]}" ]] || continue
        case ${BASH_REMATCH[4]} in
        '') continue ;;
        DIR) _scjmon_paths -d "$word" ;;
        FILE | PATH) _scjmon_paths -f "$word" ;;
        FORMAT)
            read -ra words < <(sed 's/([^)]*)//g; s/,\| or / /g' <<<"${BASH_REMATCH[5]}")
            _scjmon_offer "$word" "${words[@]}"
            ;;
        esac
        return
    done <<<"$help"

    if [[ $word == -* ]]; then
        _scjmon_offer "$word" "${words[@]}"
    else
        _scjmon_paths -f "$word"
    fi
}

complete -F _scjmon scjmon
