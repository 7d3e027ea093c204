#!/usr/bin/env bash
# Measures every figure in the README and the docs again, and redraws the README's plot.
#
# It prints each table under the name of the page that holds it, and leaves the result folders in
# results/. It takes about an hour, and wants a quiet machine.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release
export LRCSIM=$PWD/target/release/lrcsim

page() { printf '\n## %s\n\n' "$1"; }

page "README.md, and the scenarios' opening comments"
for scenario in scenarios/*.toml; do
    if [ "$scenario" = scenarios/durability.toml ]; then command=durability; else command=run; fi
    "$LRCSIM" "$command" "$scenario" --force
done
cp results/bent-vs-anticode/plots/rebuild-time-changes.png docs/
balanced=(run scenarios/bent-vs-anticode.toml --set repair.choose=balanced --set vary=none --force)
"$LRCSIM" "${balanced[@]}" --out results/balanced
"$LRCSIM" "${balanced[@]}" --out results/no-outages --set 'failures=[{kind="crash", at="30min", count=2}]'

page docs/policies.md
scripts/bench-policies.py

page docs/codes.md
"$LRCSIM" code d7:q={4,5,7,8,9,11,13,16,32,64,128,256}

page docs/codec-speed.md
scripts/isal/bench.py
scripts/isal/bench.py --kernel avx2
cargo bench --quiet --package lrcsim-codec --bench clay

page docs/performance.md
scripts/simgrid/bench.py
scripts/batching-error.py
scripts/bench-scale.py
scripts/bench-clay.py
cargo bench --quiet --package lrcsim-cluster --bench rare_event
cargo bench --quiet --package lrcsim-cluster --bench durability_at_scale
scripts/bench-runner.py

page docs/durability.md
scripts/calibrate-durability.sh

page docs/validation.md
scripts/published/compare.py
scripts/live-check.py
