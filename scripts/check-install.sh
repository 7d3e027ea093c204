#!/usr/bin/env bash
# Installs lrcsim in three ways with cargo and four with pip, and tries each in an empty folder.
#
# usage: [WITH=cargo|pip] check-install.sh [ARGUMENT FOR `cargo install`]...
#
# --debug makes all the builds quicker. The git ways install the last commit, so commit first. The
# builds share one target folder.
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
    "$lrcsim" run scenarios/bent-vs-anticode.toml --trials 2 --set "data.size=50 TB"
    test -s results/bent-vs-anticode/summary.csv
    test -s results/bent-vs-anticode/report.html
    cd "$root"
    echo "== installed by $1: works"
}

with_cargo() {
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
}

# Into a fresh environment, which then has the module and the command.
try_pip() {
    python3 -m venv "$work/$1"
    "$work/$1/bin/pip" install --quiet --disable-pip-version-check "$2"
    try "$1"
    (cd "$work/$1/empty" && ../bin/python -) <<'PYTHON'
import pathlib
import lrcsim

stored = lrcsim.open("results/bent-vs-anticode")
assert lrcsim.run(stored.folder / "scenario.toml").summary.equals(stored.summary)
assert {"py.typed", "_native.pyi"} <= {f.name for f in pathlib.Path(*lrcsim.__path__).iterdir()}
PYTHON
    test -s "$work/$1"/lib/*/site-packages/lrcsim-*/licenses/LICENSE-MIT
}

with_pip() {
    local profile=release maturin=$work/tools/bin/maturin
    if [[ " $* " == *" --debug "* ]]; then
        profile=dev
        export MATURIN_PEP517_ARGS="--profile dev"
    fi
    try_pip pip-folder ./python

    python3 -m venv "$work/tools"
    "$work/tools/bin/pip" install --quiet --disable-pip-version-check maturin
    "$maturin" build --profile "$profile" --manifest-path python/Cargo.toml --out "$work/dist"
    try_pip pip-wheel "$work"/dist/lrcsim-*-abi3-*.whl

    "$maturin" sdist --manifest-path python/Cargo.toml --out "$work/dist"
    try_pip pip-source "$work"/dist/lrcsim-*.tar.gz

    try_pip pip-git "git+file://$root#subdirectory=python"
}

cd "$root"
for installer in ${WITH:-cargo pip}; do "with_$installer" "$@"; done
