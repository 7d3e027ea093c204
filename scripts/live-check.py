#!/usr/bin/env python3
"""Runs scenarios/live-check.toml on both engines, and plots one against the other.

usage: live-check.py [FOLDER]     (default: results/live-against-sim)

It fails if recovery times differ by over 10%, or bytes differ where no transfer was cut short.
Wall time counts here, so run it on a quiet machine.
"""

import csv
import json
import subprocess
import sys
import tomllib
from pathlib import Path

from harness import ROOT, lrcsim, print_table, run

SCENARIO = ROOT / "scenarios/live-check.toml"
ENGINES = ("sim", "live")
CODES = tomllib.loads(SCENARIO.read_text())["codes"]


def crash(at: str, targets: list[int]) -> str:
    return f'{{ kind = "crash", at = "{at}", targets = {targets} }}'


def cases(code: str) -> dict[str, list[str]]:
    described = json.loads(subprocess.check_output([lrcsim(), "code", code, "--json"]))
    first_helper = min(min(helpers) for helpers in described[0]["repair_sets"][0])
    return {
        "one crash": [crash("100ms", [0])],
        "three crashes": [crash("100ms", [0, 1, 2])],
        "helper dies": [crash("100ms", [0]), crash("1.5s", [first_helper])],
    }


def main() -> int:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "results/live-against-sim"
    table, points, agree = [], [], True
    for code in CODES:
        for case, failures in cases(code).items():
            settings = ["--set", f'codes=["{code}"]', "--set", f"failures=[{', '.join(failures)}]"]
            rows = [run(SCENARIO, *settings, "--engine", name).summary[0] for name in ENGINES]
            seconds = [float(row["recovery_s"]) for row in rows]
            moved = [float(row["network_bytes"]) / 1e6 for row in rows]
            apart = seconds[1] / seconds[0] - 1
            agree &= abs(apart) <= 0.1
            if case == "helper dies":
                agree &= all(float(row["wasted_bytes"]) > 0 for row in rows)
            else:
                agree &= moved[0] == moved[1]
            figures = [f"{figure:.2f}" for figure in (*moved, *seconds)]
            table.append([f"`{code}`", case, *figures, f"{apart:+.1%}"])
            points.append([code, *seconds])
    print_table(["code", "case", "sim MB", "live MB", "sim s", "live s", "apart"], table)

    folder.mkdir(parents=True, exist_ok=True)
    columns = ["simulated_recovery_s", "live_recovery_s"]
    with open(folder / "engines.csv", "w", newline="") as file:
        csv.writer(file).writerows([["code", *columns], *points])
    plot = ["plot", str(folder / "engines.csv"), "--x", columns[0], "--y", columns[1]]
    subprocess.run([lrcsim(), *plot, "--out", str(folder)], check=True, stdout=sys.stderr)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
