#!/usr/bin/env bash
# Installs lrcsim in each of three ways, and checks that `init` and `run` work in an empty folder.
#
# usage: check-install.sh [ARGUMENT FOR `cargo install`]...     (--debug makes it quicker)
#
# The git way installs the last commit, so commit first. The three builds share one target folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

try() {
    local lrcsim=$work/$1/bin/lrcsim
    mkdir "$work/$1/empty"
    cd "$work/$1/empty"
    "$lrcsim" init >/dev/null
    diff -r configs "$root/configs"
    diff -r scenarios "$root/scenarios"
    "$lrcsim" run scenarios/bent-vs-anticode.toml --trials 2
    test -s results/bent-vs-anticode/summary.csv
    test -s results/bent-vs-anticode/report.html
    cd "$root"
    echo "== installed by $1: works"
}

cd "$root"
cargo install --locked --root "$work/path" --path crates/bench "$@"
try path

cargo install --locked --root "$work/git" --git "file://$root" lrcsim "$@"
try git

# Unpacked away from the workspace, so that only what the packages hold is there. The libraries
# are patched in, where a registry would serve them.
cargo package --workspace --no-verify --allow-dirty
version=$(cargo pkgid --package lrcsim | sed 's/.*[#@]//')
for crate in lrcsim lrcsim-cluster lrcsim-codec; do
    # With fresh times, or cargo would take an earlier build of this version for current.
    tar --extract --touch --directory "$work" --file "$CARGO_TARGET_DIR/package/$crate-$version.crate"
    for file in LICENSE-APACHE LICENSE-MIT README.md; do cmp "$file" "$work/$crate-$version/$file"; done
done
cargo install --root "$work/package" --path "$work/lrcsim-$version" "$@" \
    --config "patch.crates-io.lrcsim-cluster.path='$work/lrcsim-cluster-$version'" \
    --config "patch.crates-io.lrcsim-codec.path='$work/lrcsim-codec-$version'"
try package
