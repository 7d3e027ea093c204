#!/usr/bin/env bash
# Holds both durability methods to the truth on drawn scenarios, and prints a line for each.
#
# SOLVABLE (200) scenarios are solved by the full chain, and SAMPLED (1000) by plain trials, which
# run until LOSSES (25) of them have lost data. FIRST_SEED (5000) draws others. It takes about 20
# CPU-minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo test --release -p lrcsim-cluster --test calibration -- --ignored --nocapture
