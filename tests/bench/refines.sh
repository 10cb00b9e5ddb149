#!/bin/bash
# refines on the paper's example: the derived S-anchor against its E-anchor, with the default options.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"

anchor=$SOURCE/specs/medium/e-anchor.circus
scjmon refine "$anchor" >derived.circus
for _ in 1 2 3 4 5; do
    measure compile scjmon compile derived.circus
    measure refines scjmon refines "$anchor" derived.circus
    expect_match out '^Searched all'
done

grep '^Searched' out
figure "refines" "$(median refines.wall)" s '<' 10
figure "  peak memory" "$(median refines.memory)" MiB
figure "only compiling the S-anchor" "$(median compile.wall)" s
