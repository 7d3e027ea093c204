#!/usr/bin/env python3
"""Shows each policy's rebuild time over the floor, on the README's cluster.

usage: bench-policies.py [TRIALS]
"""

import sys

from harness import ROOT, print_table, run

CODES = [
    "bent:m=4,weight=high",
    "anticode:m=4,s=4",
    "spread:m=4,s=3",
    "anticode:m=4,s=3",
    "replication:copies=3",
    "rs:k=6,parity=3",
    "rs:k=10,parity=4",
    "clay:k=10,parity=4",
    "azure-lrc:k=12,local=2,global=2",
]
POLICIES = ["first", "random", "least-loaded", "balanced"]
GROUPS = [30, 100, 1000]
SLOTS = [4, 16, 64]

SCENARIO = """
include = ["{root}/configs/datacenter.toml"]
codes = {codes}
data = {{ size = "5 PB", chunk = "4 MiB", groups_per_disk = {groups} }}
repair = {{ bandwidth = "100 MB/s", choose = "{policy}" }}
failures = [{{ kind = "crash", at = "0s", count = {crashes} }}]
"""


def over_floor(case: dict[str, str]) -> str:
    return f"{float(case['rebuild_s']) / float(case['rebuild_floor_s']):.2f}"


def with_more_slots(trials: str) -> list[list[str]]:
    """For the last two codes, which are the furthest from their floors."""
    codes = CODES[-2:]
    text = SCENARIO.format(root=ROOT, codes=codes, groups=GROUPS[-1], policy="balanced", crashes=2)
    runs = [run(text, "--trials", trials, "--set", f"repair.max_per_node={it}") for it in SLOTS]
    return [
        [f"`{code}`", *(over_floor(it.summary[at]) for it in runs)] for at, code in enumerate(codes)
    ]


def main(trials: str) -> None:
    costs = []
    for crashes in (1, 2):
        rows = [[f"`{code}`"] for code in CODES]
        for groups in GROUPS:
            runs = {}
            for policy in POLICIES:
                text = SCENARIO.format(
                    root=ROOT, codes=CODES, groups=groups, policy=policy, crashes=crashes
                )
                runs[policy] = run(text, "--trials", trials)
            for at, row in enumerate(rows):
                row.append(" / ".join(over_floor(runs[it].summary[at]) for it in POLICIES))
            cost = runs["balanced"].cpu_seconds / runs["least-loaded"].cpu_seconds
            costs.append([str(crashes), str(groups), f"{cost:.1f}x"])
        print(f"Crashes: {crashes}. Each cell is {' / '.join(POLICIES)}.\n")
        print_table(["code", *(f"{groups:,} groups a disk" for groups in GROUPS)], rows)
        print()
    print_table(["crashes", "groups a disk", "CPU of balanced over least-loaded"], costs)
    print()
    print_table(["code", *(f"{it} slots a node" for it in SLOTS)], with_more_slots(trials))


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "3")
