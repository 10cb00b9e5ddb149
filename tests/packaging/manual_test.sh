#!/usr/bin/env bash
# The manual pages and the completion know every command and option that the help lists.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=../../monitor/packaging/completion.bash
source "$SOURCE/monitor/packaging/completion.bash"

# render PAGE: into the file "page", without a complaint from groff.
render() {
    LC_ALL=C.UTF-8 MANWIDTH=200 expect_status 0 man --warnings=w -l "$BUILD/monitor/packaging/man1/$1.1"
    expect_equal "$(cat err)" "" "groff's complaint about $1"
    cp out page
}

# offers WORD...: what is offered for the last word of "scjmon WORD...", split as bash splits it.
offers() {
    COMP_WORDS=(scjmon "$@")
    COMP_CWORD=$#
    _scjmon scjmon "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
    echo "${COMPREPLY[*]}"
}

mapfile -t commands < <(sed -n 's/^COMMAND(\(.*\))$/\1/p' "$SOURCE/monitor/cli/commands.def")
expect_equal "$(offers '')" "${commands[*]} --help --version"
render scjmon
cp page overview
for command in "${commands[@]}"; do
    expect_match overview "scjmon-$command\(1\)"
    render "scjmon-$command"
    expect_match page "^ +scjmon $command \[OPTION"
    mapfile -t options < <(scjmon "$command" --help | sed '1,/^Options:/d' | cut -c 7- | cut -d ' ' -f 1)
    for option in "${options[@]}"; do
        expect_match page "^ {5,7}(-., )?$option( |$)"
    done
    expect_equal "$(offers "$command" --)" "${options[*]}" "what $command offers"
done

mkdir night
touch nightly.yaml
expect_equal "$(offers help reco)" record
expect_equal "$(offers record -o nig)" night
expect_equal "$(offers record --output = nig)" night
expect_equal "$(offers record --buffer '')" ""
expect_equal "$(PATH=$BUILD/bin offers record -o night -- scj-medi)" scj-medium
expect_equal "$(PATH=$BUILD/bin offers stats -- scj-medi)" scj-medium
expect_equal "$(offers stats --format '')" "text json"
expect_equal "$(offers nonsense '')" ""
expect_equal "$(offers check --format j)" "json junit"
expect_equal "$(offers check --format = te)" text
expect_equal "$(offers check nightl)" nightly.yaml
