#!/usr/bin/env bash
# generate.sh SCJMON FOLDER writes scjmon(1) and a page for each command, from the command's help.
# Beside this script, scjmon.roff frames the first, and COMMAND.roff adds sections to the others.
set -euo pipefail
scjmon=$1 folder=$2 here=$(dirname "$0")
version=$("$scjmon" --version)
commands=$("$scjmon" --help | sed -n '/^Commands:$/,/^$/s/^  //p')

as_roff() {
    sed -e 's/\\/\\e/g; s/-/\\-/g; s/^[.'\'']/\\\&&/' -e "s/'/\\\\(aq/g; s/µ/\\\\(mc/g"
}

title() {
    printf '.TH "%s" 1 "" "%s" "scjmon manual"\n.nh\n.ad l\n' "${1^^}" "$version"
}

command_page() {
    local name=$1 summary=$2 line section=description example=
    local option='^  ((\\-.), |    )([^ ]+)( ([^ ]+))?  +(.*)$'
    title "scjmon-$name"
    printf '.SH NAME\nscjmon\\-%s \\- %s\n' "$name" "$(as_roff <<<"$summary")"
    "$scjmon" "$name" --help | as_roff | while IFS= read -r line; do
        if [[ $example && $line != ' '* ]]; then
            example=
            echo .EE
        fi
        if [[ $line == "Usage: "* ]]; then
            printf '.SH SYNOPSIS\n.B scjmon %s\n%s\n.SH DESCRIPTION\n' "$name" "${line#*" $name "}"
            read -r line
        elif [[ $line == Options: ]]; then
            section=options
            echo .SH OPTIONS
        elif [[ $section == options && $line =~ $option ]]; then
            local parts=("${BASH_REMATCH[@]}")
            printf '.TP\n%s\\fB%s\\fR%s\n%s\n' "${parts[2]:+\\fB${parts[2]}\\fR, }" "${parts[3]}" \
                "${parts[5]:+ \\fI${parts[5]}\\fR}" "${parts[6]}"
        elif [[ ! $example && $line == ' '* ]]; then
            example=yes
            printf '.EX\n%s\n' "$line"
        else
            printf '%s\n' "${line:-.PP}"
        fi
    done
    if [[ -f $here/$name.roff ]]; then cat "$here/$name.roff"; fi
    printf '.SH SEE ALSO\n.BR scjmon (1)\n'
}

main_page() {
    local line name summary
    title scjmon
    while IFS= read -r line; do
        if [[ $line != @COMMANDS@ ]]; then
            printf '%s\n' "$line"
            continue
        fi
        as_roff <<<"$commands" | while read -r name summary; do
            printf '.TP\n.BR scjmon\\-%s (1)\n%s\n' "$name" "$summary"
        done
    done <"$here/scjmon.roff"
}

rm -rf "$folder"
mkdir -p "$folder"
while read -r name summary; do
    command_page "$name" "$summary" >"$folder/scjmon-$name.1"
done <<<"$commands"
main_page >"$folder/scjmon.1"
