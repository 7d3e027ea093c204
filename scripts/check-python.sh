#!/usr/bin/env bash
# Builds the Python module without optimising it, installs that wheel, and lints and tests it.
#
# usage: check-python.sh [ARGUMENT FOR pytest]...
#
# It shares the workspace's target folder, so few dependencies are compiled again.
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
tools=$PWD/target/python-tools
[ -d "$tools" ] || python3 -m venv "$tools"
export PATH=$tools/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet --requirement python/requirements-dev.txt

cargo fmt --manifest-path python/Cargo.toml --check
cargo clippy --locked --manifest-path python/Cargo.toml -- -D warnings
wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT
maturin build --locked --profile dev --manifest-path python/Cargo.toml --out "$wheels"
pip install --quiet --force-reinstall --no-deps "$wheels"/*.whl

mypy --strict python/package/lrcsim python/examples
python -m mypy.stubtest lrcsim._native
pytest --quiet -p no:cacheprovider python/tests "$@"
