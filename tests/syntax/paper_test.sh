#!/usr/bin/env bash
# The paper's figures are read as they are printed. SCJMON_SHARED names a folder with paper/.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

paper=${SCJMON_SHARED:-}/paper/scj-circus.tex
[[ -f $paper ]] || skip "SCJMON_SHARED does not name a folder with the paper"

# figure TEXT: the circus environment that has the text.
figure() {
    awk -v text="$1" '/\\begin\{circus\}/ { block = "" } { block = block $0 "\n" }
        /\\end\{circus\}/ && index(block, text) { printf "%s", block; exit }' "$paper"
}

figure 'circprocess PEHFW' >handler.tex
printf '%s\n' '0ms start_peh H M 2ms 10ms' '2ms handleAsyncEventCall H' '3ms handleAsyncEventRet H' \
    '12ms handleAsyncEventCall H' >trace.txt
expect_status 0 scjmon check handler.tex trace.txt
sed -i 's/^12ms/13ms/' trace.txt
expect_status 1 scjmon check handler.tex trace.txt

figure 'circprocess SafeletFW' >safelet.tex
expect_status 0 scjmon translate safelet.tex

# The examples need their channels and constants, and the periodic handler needs getBuffer.
example() {
    cat >"$1.tex" <<'END'
\begin{circus}
\circchannel input : \nat \\ \circchannel output : \boolean \\
\circchannel setBuffer, getBuffer : \seq \nat \\ \circchannel release, stop \\
\circconst theSame, three_0 = \{ \langle 0, 0, 0 \rangle \}
\end{circus}
END
    figure "$2" | sed 's/setBuffer!(/getBuffer?buffer \\then &/' >>"$1.tex"
    printf 'model: %s\nunit: 1ms\nconstants: {P: 10, ID: 1, PTB: 2, PD: 4, OD: 1, ATB: 1, AD: 3}\n' \
        "$1.tex" >"$1.yaml"
}

example s-anchor 'PeriodicHandler \\circdef \\circbegin'
expect_status 0 scjmon translate s-anchor.yaml
expect_match out '^process AperiodicHandler_App'

example e-anchor 'circprocess System1'
expect_status 0 scjmon refine e-anchor.yaml
expect_match out '^periodic handler PeriodicHandler'
