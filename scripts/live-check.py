#!/usr/bin/env python3
"""Runs scenarios/live-check.toml on both engines, and plots one against the other.

usage: live-check.py [FOLDER]     (default: results/live-against-sim)

It fails if recovery times differ by over 10%, or bytes differ where no transfer was cut short.
Wall time counts here, so run it on a quiet machine.
"""

import csv
import subprocess
import sys
from pathlib import Path

from harness import ROOT, lrcsim, print_table, run

SCENARIO = ROOT / "scenarios/live-check.toml"
CRASH = '{{ kind = "crash", at = "{}", targets = {} }}'
CASES = {
    "one crash": [CRASH.format("100ms", [0])],
    "three crashes": [CRASH.format("100ms", [0, 1, 2])],
    # Chunk 1 is a helper of chunk 0 in all three codes.
    "helper dies": [CRASH.format("100ms", [0]), CRASH.format("1.5s", [1])],
}


def main() -> int:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "results/live-against-sim"
    table, points, agree = [], [], True
    for case, failures in CASES.items():
        setting = ["--set", f"failures=[{', '.join(failures)}]"]
        sim, live = (run(SCENARIO, *setting, "--engine", engine) for engine in ("sim", "live"))
        for simulated, real in zip(sim.summary, live.summary, strict=True):
            seconds = [float(row["recovery_s"]) for row in (simulated, real)]
            moved = [float(row["network_bytes"]) / 1e6 for row in (simulated, real)]
            apart = seconds[1] / seconds[0] - 1
            cut_short = float(simulated["wasted_bytes"]) > 0
            agree &= abs(apart) <= 0.1 and (cut_short or moved[0] == moved[1])
            figures = [f"{figure:.2f}" for figure in (*moved, *seconds)]
            table.append([case, f"`{real['code']}`", *figures, f"{apart:+.1%}"])
            points.append([real["code"], *seconds])
    print_table(["case", "code", "sim MB", "live MB", "sim s", "live s", "apart"], table)

    folder.mkdir(parents=True, exist_ok=True)
    columns = ["simulated_recovery_s", "live_recovery_s"]
    with open(folder / "engines.csv", "w", newline="") as file:
        csv.writer(file).writerows([["code", *columns], *points])
    plot = ["plot", str(folder / "engines.csv"), "--x", columns[0], "--y", columns[1]]
    subprocess.run([lrcsim(), *plot, "--out", str(folder)], check=True, stdout=sys.stderr)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
