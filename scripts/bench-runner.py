#!/usr/bin/env python3
"""Measures two cores against one on a sweep, and peak memory as trials grow.

Wall time counts here, so run it on a quiet machine.
"""

from harness import run

ROUNDS = 5

SWEEP = """
trials = 12
codes = ["bent:m=4,weight=high", "anticode:m=4,s=3", "rs:k=10,parity=4"]
cluster = { racks = 20, nodes_per_rack = 10, node_bandwidth = "10 Gbit/s" }
data = { size = "4 TB", chunk = "64 MiB" }
failures = [{ kind = "crash", at = "0s", count = 1 }]
sweep = { "failures.0.count" = [1, 2, 4, 8] }
"""

SHORT_TRIALS = """
duration = "30d"
codes = ["rs:k=6,parity=3"]
cluster = { racks = 1, nodes_per_rack = 9, node_bandwidth = "1 Gbit/s" }
data = { stripes = 1, chunk = "64 MiB" }
repair = { time = "exponential(10d)" }
failures = [{ kind = "crash", every = "exponential(1y)", lasts = "0s" }]
"""


def main() -> None:
    rounds = [[run(SWEEP, "--jobs", jobs).wall_seconds for jobs in "12"] for _ in range(ROUNDS)]
    one, two = (min(seconds) for seconds in zip(*rounds, strict=True))
    print(f"sweep, best of {ROUNDS}: one core {one:.2f} s, two cores {two:.2f} s")
    print(f"two cores give {one / two:.2f}x one (target 1.8x)")
    for trials in (10_000, 100_000, 1_000_000):
        short = run(SHORT_TRIALS, "--jobs", "2", "--trials", str(trials))
        print(
            f"{trials:>9,} short trials: peak memory {short.peak_bytes / 1e6:.0f} MB,"
            f" {short.cpu_seconds / trials * 1e6:.1f} us of CPU each"
        )


if __name__ == "__main__":
    main()
