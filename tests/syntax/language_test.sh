#!/usr/bin/env bash
# Runs the examples of docs/language.md: each trace against the model above it.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# Each fenced block becomes a file that is named after its line, so that they sort in order.
awk '/^```(circus|latex|trace)$/ { file = sprintf("%04d.%s", NR, substr($0, 4)); next }
     /^```/ { file = "" }
     file { print > (file ~ /latex/ ? substr(file, 1, 5) "tex" : file) }' "$SOURCE/docs/language.md"

traces=0
for file in [0-9]*; do
    if [[ $file != *.trace ]]; then
        model=$file
        expect_status 0 scjmon translate "$model"
        continue
    fi
    case $(head -n 1 "$file") in
    '# pass') expect_status 0 scjmon check "$model" "$file" ;;
    '# fail: '*)
        expect_status 1 scjmon check --format json "$model" "$file"
        expect_equal "# fail: $(jq -r '[.findings[].kind] | unique | join(" ")' out)" \
            "$(head -n 1 "$file")" "the verdict on line $file"
        ;;
    *) fail "the trace on line $file does not give its verdict" ;;
    esac
    traces=$((traces + 1))
done
expect_equal "$traces" "$(grep -c '^```trace' "$SOURCE/docs/language.md")" "the number of traces"
