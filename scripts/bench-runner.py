#!/usr/bin/env python3
"""Measures two cores against one on a sweep, and peak memory as trials grow.

usage: bench-runner.py [LRCSIM]     (default: target/release/lrcsim)

Wall time counts here, so run it on a quiet machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 5

SWEEP = """
trials = 40
codes = ["bent:m=4,weight=high", "anticode:m=4,s=3", "rs:k=10,parity=4"]
cluster = { racks = 20, nodes_per_rack = 10, node_bandwidth = "10 Gbit/s" }
data = { size = "4 TB", chunk = "64 MiB" }
failures = [{ kind = "crash", at = "0s", count = 1 }]
sweep = { "failures.0.count" = [1, 2, 4, 8] }
"""

SHORT_TRIALS = """
duration = "1y"
codes = ["rs:k=6,parity=3"]
cluster = { racks = 1, nodes_per_rack = 9, node_bandwidth = "1 Gbit/s" }
data = { stripes = 1, chunk = "64 MiB" }
repair = { time = "exponential(10d)" }
failures = [{ kind = "crash", every = "exponential(1y)", lasts = "0s" }]
"""


def run(lrcsim: str, scenario: str, *arguments: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes of one run, from start to finished CSV files."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.toml")
        path.write_text(scenario)
        command = [
            lrcsim,
            "run",
            str(path),
            "--out",
            f"{folder}/out",
            "--no-plots",
            *arguments,
        ]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(command)} failed")
        return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    built = Path(__file__).resolve().parent.parent / "target/release/lrcsim"
    lrcsim = sys.argv[1] if len(sys.argv) > 1 else str(built)
    rounds = [
        [run(lrcsim, SWEEP, "--jobs", jobs)[0] for jobs in "12"] for _ in range(ROUNDS)
    ]
    one, two = (min(seconds) for seconds in zip(*rounds, strict=True))
    print(f"sweep, best of {ROUNDS}: one core {one:.2f} s, two cores {two:.2f} s")
    print(f"two cores give {one / two:.2f}x one (target 1.8x)")
    for trials in (10_000, 100_000, 1_000_000):
        _, megabytes = run(lrcsim, SHORT_TRIALS, "--jobs", "2", "--trials", str(trials))
        print(f"{trials:>9,} short trials: peak memory {megabytes:.1f} MB")


if __name__ == "__main__":
    main()
