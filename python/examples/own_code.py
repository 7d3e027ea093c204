#!/usr/bin/env python3
"""From a matrix made in NumPy to a figure of its rebuild time beside a bent code's.

usage: own_code.py [FIGURE]     (default: rebuild-time.png; needs matplotlib)
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import lrcsim


def main(path: str) -> None:
    # A product code: 2 x 2 data chunks, with a parity for each row and each column.
    parity = np.hstack([np.eye(2, dtype=int), np.ones((2, 1), dtype=int)])
    mine = lrcsim.Code.from_generator(np.kron(parity, parity), q=2, label="product [9,4,4]")
    bent = lrcsim.Code("bent:m=4,weight=high", label="bent [10,4,4]")

    results = lrcsim.run(
        {
            "codes": [mine, bent],
            "compare": [[mine, bent]],
            "trials": 5,
            "cluster": {"racks": 12, "nodes_per_rack": 2, "node_bandwidth": "10 Gbit/s"},
            "data": {"size": "40 TB", "chunk": "4 MiB", "groups_per_disk": 50},
            "failures": [{"kind": "crash", "at": "0s", "count": 1}],
            "sweep": {"failures.0.count": [1, 2, 3]},
        }
    )
    print(results)

    figure = Figure(figsize=(5, 3.2), layout="constrained")
    axes = figure.subplots()
    for label, rows in results.summary.groupby("label", sort=False):
        minutes, margin = rows["rebuild_s"] / 60, rows["rebuild_s_ci95"] / 60
        axes.errorbar(rows["failures.0.count"], minutes, margin, fmt="o-", capsize=3, label=label)
    axes.set(xlabel="Nodes that crash at once", ylabel="Rebuild time (min) ± 95% interval")
    axes.set(xticks=[1, 2, 3], ylim=(0, None))
    axes.legend()
    figure.savefig(path, dpi=200)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "rebuild-time.png")
