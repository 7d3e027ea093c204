#!/usr/bin/env bash
# Feeds the readers damaged copies of the samples in their tests, and prints each input on which one
# panics or hangs. It needs Linux, and uses only CPU time that is otherwise idle.
#
#   scripts/fuzz.sh [units] [specs] [matrices] [traces] [listings]
#
# Each reader gets SECONDS_EACH (600) of CPU time. SEED (1) draws other inputs. The logs go to
# target/fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- units specs matrices traces listings

# The tests' own build has overflow checks. A copy of it lets Cargo be used meanwhile.
mkdir -p target/fuzz
built=$(cargo test --workspace --lib --no-run 2>&1 | tee /dev/stderr | grep -o '[^ (]*/deps/lrcsim-[0-9a-f]*')
binary=$(mktemp target/fuzz/readers.XXXXXX)
trap 'rm -f "$binary"' EXIT
install "$built" "$binary"

# A reader that asks for more than 2 GiB has failed too.
ulimit -v $((2 << 20))
jobs=()
for reader in "$@"; do
    nice -n 19 "$binary" --ignored --nocapture --exact "intake::fuzz::$reader" >"target/fuzz/$reader.log" 2>&1 &
    jobs+=($!)
done
status=0
for job in "${jobs[@]}"; do
    wait "$job" || status=1
done
for reader in "$@"; do
    grep -A3 -E 'panicked|^hang|allocation|overflowed' "target/fuzz/$reader.log" || true
    grep "^$reader:" "target/fuzz/$reader.log" | tail -1
done
exit $status
