#!/usr/bin/env python3
"""Times trials of Clay(10,4) beside the same trials of RS(10,4).

It fails if Clay takes more than twice the CPU time. The two take turns, and each keeps its best.
"""

import sys

from harness import print_table, run

TARGET = 2.0
ROUNDS = 3
SCENARIO = """
trials = 20

[cluster]
racks = 20
nodes_per_rack = 10
node_bandwidth = "10 Gbit/s"
disk_bandwidth = "200 MB/s"

[data]
stripes = 2000000
groups = 2000
chunk = "4 MiB"

[[failures]]
kind = "crash"
at = "0s"
count = 1
"""
UNGROUPED = SCENARIO.replace("stripes = 2000000\ngroups = 2000", "stripes = 4000")
READS = 'duration = "5min"' + SCENARIO + '[reads]\nrate = "20/s"\nsize = "1 MiB"\n'
CASES = [
    ("one node crashes", SCENARIO, []),
    ("three nodes crash", SCENARIO, ["failures.0.count=3"]),
    ("a rack crashes", SCENARIO, ["failures.0.scope=rack", "trials=4"]),
    ("disks pay for requests", SCENARIO, ["cluster.disk_iops=150"]),
    ("repairs by chain", SCENARIO, ["repair.route=chain"]),
    ("without groups", UNGROUPED, []),
    ("with reads", READS, []),
]


def cpu_seconds(scenario: str, family: str, settings: list[str]) -> float:
    codes = f'codes = ["{family}:k=10,parity=4"]\n'
    arguments = [word for setting in settings for word in ("--set", setting)]
    return run(codes + scenario, "--jobs", "1", *arguments).cpu_seconds


def main() -> int:
    rows, worst = [], 0.0
    for name, scenario, settings in CASES:
        rounds = [
            [cpu_seconds(scenario, family, settings) for family in ("rs", "clay")]
            for _ in range(ROUNDS)
        ]
        rs, clay = (min(times) for times in zip(*rounds, strict=True))
        worst = max(worst, clay / rs)
        rows.append([name, f"{rs:.2f}", f"{clay:.2f}", f"{clay / rs:.2f}"])
    print_table(["case", "RS, CPU s", "Clay, CPU s", "ratio"], rows)
    return int(worst > TARGET)


if __name__ == "__main__":
    sys.exit(main())
