#!/usr/bin/env python3
"""Reruns published experiments, and prints our figures beside theirs.

The scenario files beside this script name the sources. It fails if a row that has a target misses
it.
"""

import csv
import math
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent))

from harness import lrcsim, print_table, run  # noqa: E402
from one_at_a_time import chunk_times  # noqa: E402

TARGET = 0.1


@dataclass(frozen=True)
class Row:
    experiment: str
    case: str
    unit: str
    theirs: float
    ours: float
    has_target: bool = False

    def apart(self) -> float:
        return self.ours / self.theirs - 1


def simulate(name: str, *settings: str) -> dict[str, str]:
    arguments = [word for setting in settings for word in ("--set", setting)]
    return run(HERE / f"{name}.toml", *arguments).summary[0]


def chunks_per_second(summary: dict[str, str]) -> float:
    return float(summary["chunks_repaired"]) / float(summary["recovery_s"])


def single_repairs() -> Iterator[Row]:
    for gbit, k, parity, route, theirs in [
        (1, 6, 3, "direct", 3.49),
        (1, 6, 3, "chain", 0.61),
        (1, 10, 4, "direct", 5.88),
        (1, 10, 4, "chain", 0.62),
        (10, 10, 4, "direct", 1.30),
        (10, 10, 4, "chain", 0.24),
    ]:
        settings = [f'codes=["rs:k={k},parity={parity}"]', f"repair.route={route}"]
        settings += [] if gbit == 1 else [f"cluster.node_bandwidth={gbit} Gbit/s"]
        ours = float(simulate("single-repair", *settings)["recovery_s"])
        case = f"RS({k},{parity}), {route}"
        yield Row(f"one chunk, {gbit} Gbit/s", case, "s", theirs, ours, has_target=gbit == 1)


def cross_rack() -> Iterator[Row]:
    for racks, mbit, theirs in [(3, 200, 5.64), (3, 1000, 27.9), (9, 200, 3.76), (9, 1000, 18.7)]:
        shape = [f"cluster.racks={racks}", f"cluster.nodes_per_rack={9 // racks}"]
        summary = simulate("cross-rack", *shape, f"cluster.rack_bandwidth={0.953 * mbit:g} Mbit/s")
        case = f"{racks} racks, {mbit} Mbit/s"
        ours = 64 * chunks_per_second(summary)
        yield Row("across racks", case, "MiB/s", theirs, ours, has_target=True)


def whole_node() -> Iterator[Row]:
    for route, theirs in [("direct", 95), ("chain", 74)]:
        ours = 64 * chunks_per_second(simulate("whole-node", f"repair.route={route}"))
        yield Row("whole node", route, "MB/s", theirs, ours)
        times = statistics.mean(chunk_times(15, 9, 6, 100, route, seed) for seed in range(10))
        yield Row("whole node", f"{route}, by one_at_a_time.py", "MB/s", theirs, 125 * 100 / times)


def clay_testbed() -> Iterator[Row]:
    """Seconds for one block, over all positions, without and with the cost of requests."""
    for gbit, rs, clay in [(1, 5.5, 4.1), (10, 0.73, 3.15)]:
        for disks in ["disk_iops unset", "disk_iops=315"]:
            settings = ["--set", f"cluster.node_bandwidth={gbit} Gbit/s"]
            settings += ["--set", f"cluster.{disks}"] if "=" in disks else []
            rows = run(HERE / "clay-testbed.toml", *settings).summary
            for name, theirs in [("RS", rs), ("Clay", clay)]:
                own = [row for row in rows if row["family"] == name.lower()]
                ours = statistics.mean(float(row["rebuild_s"]) for row in own)
                yield Row(f"one block, {gbit} Gbit/s", f"{name}(10,4), {disks}", "s", theirs, ours)


def chance_of_loss(name: str, *settings: str) -> float:
    """By the rare-event search, with a budget so that it repeats."""
    arguments = ["--method", "rare-event", "--budget", "1000000", "--no-plots"]
    arguments += [word for setting in settings for word in ("--set", setting)]
    with tempfile.TemporaryDirectory() as folder:
        command = [lrcsim(), "durability", str(HERE / f"{name}.toml"), *arguments]
        subprocess.run([*command, "--out", f"{folder}/out"], check=True, stdout=subprocess.DEVNULL)
        with open(f"{folder}/out/durability.csv", newline="") as file:
            (row,) = csv.DictReader(file)
    return float(row["loss_probability"])


def copysets() -> Iterator[Row]:
    ours = 100 * chance_of_loss("copysets")
    yield Row("copysets", "50 of 5,000 nodes crash", "% lose data", 0.15, ours)


def rebuild_hours(name: str, *settings: str) -> float:
    return float(simulate(name, *settings)["rebuild_s"]) / 3600


def real_systems() -> Iterator[Row]:
    for k, theirs in [(4, 3.4), (8, 7.7), (16, 14.7)]:
        for iops in [None, 170, 80]:
            settings = [f'codes=["rs:k={k},parity=2"]']
            settings += [f"cluster.disk_iops={iops}"] if iops else []
            case = f"RS({k},2), " + (f"{iops} requests/s" if iops else "bandwidth alone")
            yield Row("dRAID", case, "h", theirs, rebuild_hours("draid", *settings))
    yield Row("Backblaze", "one disk of 17+3", "h", 156, rebuild_hours("backblaze-rebuild"))
    yield Row("MinIO", "two disks of 8+4", "h", 144, rebuild_hours("minio"))
    for case, settings in [("defaults", []), ("without the sleep", ["repair.sleep="])]:
        summary = simulate("ceph-study", *settings)
        rate = float(summary["chunks_repaired"]) / float(summary["rebuild_s"])
        yield Row("Ceph's study", case, "objects/s", 5.8, rate)


def backblaze_loss() -> Iterator[Row]:
    """The closed form, to first order: a disk fails, and three of the others within its repair."""
    rate, repair_years = 0.00405, 6.5 / 365
    exact = 20 * rate * math.comb(19, 3) * (rate * repair_years) ** 3
    one = chance_of_loss("backblaze-loss")
    yield Row("Backblaze", "one stripe, their calculator", "chance of loss", 7.35e-12, one)
    yield Row("Backblaze", "one stripe, closed form", "chance of loss", exact, one, has_target=True)
    apart = ["cluster.nodes_per_rack=1200", "data.placement=copyset"]
    apart += ["data.stripes=60", "data.groups=60"]
    many = chance_of_loss("backblaze-loss", *apart)
    yield Row("Backblaze", "60 such groups, closed form", "chance of loss", 60 * exact, many)


def main() -> int:
    rows = [*single_repairs(), *cross_rack(), *whole_node(), *clay_testbed(), *copysets()]
    rows += [*real_systems(), *backblaze_loss()]
    print_table(
        ["experiment", "case", "unit", "theirs", "ours", "apart"],
        [
            [r.experiment, r.case, r.unit, f"{r.theirs:.3g}", f"{r.ours:.3g}", f"{r.apart():+.0%}"]
            for r in rows
        ],
    )
    return int(any(row.has_target and abs(row.apart()) > TARGET for row in rows))


if __name__ == "__main__":
    sys.exit(main())
