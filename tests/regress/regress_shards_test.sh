#!/usr/bin/env bash
# Shards run under GNU parallel, and their merge is the unsharded answer, byte for byte.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
export PARALLEL_HOME=$SCRATCH/parallel

mkdir site parts
mv control.yaml site
cat >site/m.yaml <<'END'
baseline: baseline.json
tolerance: 10%
cases:
  - {spec: control.yaml, traces: "runs/*"}
  - {name: known, spec: control.yaml, traces: "faults/*", findings: [deadline]}
END
for i in {10..20}; do write_trace "site/runs/$i" $((i * 100000)); done
write_trace site/faults/late 5000000
expect_status 0 scjmon regress site/m.yaml --update
write_trace site/runs/11 3000000
write_trace site/runs/15 5000000
echo nonsense >site/runs/17
expect_status 2 scjmon regress site/m.yaml -o whole
cp out whole/text
expect_match out '^12 cases: 9 passed, 1 regressed, 1 failed, 1 errored$'

# The shards see the corpus at another path, and the merge sees none of it.
cp -r site "other machine"
mkdir head
cp site/m.yaml site/baseline.json head
for shards in 1 13 3; do
    rm -f parts/*
    parallel --will-cite -q scjmon regress "other machine/m.yaml" --shard "{}/$shards" \
        --format json --report 'parts/{}.json' ::: $(seq $shards) || true
    expect_equal "$(jq -s '[.[].cases | length] | add' parts/*)" 12 "the cases in $shards shards"
    expect_status 2 scjmon regress head/m.yaml --merge parts/* -o merged
    cp out merged/text
    diff -r whole merged || fail "the merge of $shards shards differs"
done

echo "the manual's recipe"
cp -r site manual
mv manual/m.yaml manual/regress.yaml
sed -n '/^With GNU parallel/,/^```$/p' "$SOURCE/docs/regress.md" | sed '1,/^```sh/d; $d' >recipe.sh
expect_status 2 env -C manual bash -e ../recipe.sh
cmp out whole/text || fail "the recipe's answer differs"

echo "a merge updates the baseline as a whole run does"
expect_status 2 scjmon regress site/m.yaml --update
expect_status 2 scjmon regress head/m.yaml --update --merge parts/{3,1,2}.json
cmp site/baseline.json head/baseline.json || fail "the baselines differ"
cmp -s site/baseline.json "other machine/baseline.json" && fail "nothing was updated"

# refused MESSAGE PART...
refused() {
    expect_status 2 scjmon regress head/m.yaml --merge "${@:2}"
    expect_match err "$1"
    expect_equal "$(cat out)" "" "the results"
}
shard() {
    scjmon regress site/m.yaml --shard "$1" --format json --report other.json || true
}
refused 'shard 2/3 are missing' parts/{1,3}.json
refused 'shard 1/3 is also in' parts/{1,2,3,1}.json
refused 'not a results file' site/baseline.json
shard 3/4
refused 'one of 4 shards' parts/{1,2}.json other.json
mv site/runs/20 site/runs/21
shard 3/3
refused 'matched other traces' parts/{1,2}.json other.json
for damage in 'del(.cases[0])' '.cases[0].entry = 7' '.shard.number = 4' 'del(.cases[0].handlers)'; do
    jq "$damage" parts/3.json >other.json
    refused 'other.json: .*invalid' parts/{1,2}.json other.json
done
sed -i 's/faults/flaws/' head/m.yaml
refused 'other entries' parts/*.json
