#!/usr/bin/python3
"""Times a real Ceph's recovery with its stock throttles, and each group's part in it.

It needs root and the packages that measure.py names. Each run leaves a scenario for lrcsim, and
backfills.csv, which says when each group held its slots.
"""

import argparse
import csv
import json
import os
import statistics
import sys
import time
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))

from cluster import Cluster, wait_until
from harness import ROOT, lrcsim, print_table, run
from network import FRAME_BYTES, HEADER_BYTES, Network, isolate
from pool import Pool

HOSTS, OSDS_PER_HOST, GROUPS = 7, 3, 64
CODE = {"code": "rs:k=4,parity=2", "n": 6, "k": 4}


@dataclass(frozen=True)
class Case:
    killed: list[int]
    objects: int
    chunk_kib: int
    mbit: int
    sleep_s: float
    backfills: int = 1
    objects_at_once: int = 3


CASES = {
    "one-disk": Case([4], objects=3072, chunk_kib=4, mbit=1000, sleep_s=0.1),
    "one-host": Case([6, 7, 8], objects=3072, chunk_kib=4, mbit=1000, sleep_s=0.1),
    "slow-links": Case([10], objects=768, chunk_kib=128, mbit=10, sleep_s=0),
    "one-object": Case([10], objects=768, chunk_kib=128, mbit=10, sleep_s=0, objects_at_once=1),
    "slow-and-sleeping": Case([10], objects=768, chunk_kib=128, mbit=10, sleep_s=0.1),
}


def seconds(stamp: str) -> float:
    return datetime.strptime(stamp, "%Y-%m-%dT%H:%M:%S.%f%z").timestamp()


def backfills(
    cluster: Cluster, alive: set[int], began: float
) -> list[tuple[str, int, float, float]]:
    """Each stretch after `began` in which a group backfilled: its name, primary, start and end."""
    found = []
    for osd in alive:
        command = json.dumps({"prefix": "dump_pgstate_history", "format": "json"})
        for group in json.loads(cluster.client.osd_command(osd, command, b"")[1])["pgs"]:
            for state in (state for epoch in group["history"] for state in epoch["states"]):
                start, end = (seconds(state[edge]) - began for edge in ("enter", "exit"))
                if state["state"].endswith("/Backfilling") and end > 0:
                    found.append((group["pg"].split("s")[0], osd, max(start, 0), end))
    return sorted(found, key=lambda backfill: backfill[2])


def write_scenario(folder: Path, case: Case) -> None:
    link_bytes = case.mbit * 1e6 / 8 * (1 - HEADER_BYTES / FRAME_BYTES)
    sleep = f'sleep = "{case.sleep_s}s"' if case.sleep_s else ""
    (folder / "scenario.toml").write_text(f"""trials = 200
codes = ["{CODE["code"]}"]

[cluster]
inventory = "osd-tree.json"
node_bandwidth = "{link_bytes:.0f} B/s"

[data]
map = "pg-ls.json"
chunk = "{case.chunk_kib} KiB"

[repair]
route = "primary"
choose = "first"
plan = "joint"
destination = "crush"
max_per_node = {GROUPS}
max_per_disk = {case.backfills}
{sleep}

[[failures]]
kind = "crash"
scope = "disk"
at = "0s"
targets = {json.dumps([f"osd.{osd}" for osd in case.killed])}
""")


def measure(cluster: Cluster, case: Case, folder: Path) -> float:
    cluster.start_missing_osds()
    throttles = {"osd_max_backfills": case.backfills, "osd_recovery_sleep_hdd": case.sleep_s}
    throttles["osd_recovery_max_active"] = case.objects_at_once
    for name, value in throttles.items():
        cluster.ask("config set", who="osd", name=name, value=str(value))
    pool = Pool(cluster, CODE, GROUPS, case.objects, case.chunk_kib * 1024)
    pool.write()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "osd-tree.json").write_text(json.dumps(cluster.ask("osd tree")))
    (folder / "pg-ls.json").write_text(json.dumps(pool.listing()))
    write_scenario(folder, case)
    before = pool.wanted_layout()
    objects = {group["pgid"]: group["stat_sum"]["num_objects"] for group in pool.groups()}

    cluster.ask("osd set", key="nobackfill")
    cluster.kill(case.killed)
    after = pool.wanted_layout()
    pool.wait_for_peering(after)
    cluster.network.shape(case.mbit * 10**6)
    began = time.time()
    cluster.ask("osd unset", key="nobackfill")
    wait_until(pool.is_clean, "the recovery", 600)
    cluster.network.unshape()

    took = max(seconds(group["last_change"]) for group in pool.groups()) - began
    alive = set(cluster.osds) - set(case.killed)
    with open(folder / "backfills.csv", "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["group", "primary", "start_s", "end_s", "objects", "before", "after"])
        for name, primary, start, end in backfills(cluster, alive, began):
            disks = (" ".join(map(str, layout[name])) for layout in (before, after))
            rows.writerow([name, primary, f"{start:.3f}", f"{end:.3f}", objects[name], *disks])
    pool.delete()
    print(f"{folder.name}: {took:.1f} s, at a load of {os.getloadavg()[0]:.1f}")
    return took


def compare(folder: Path, took: float) -> list[str]:
    with open(folder / "backfills.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    paces = [(float(it["end_s"]) - float(it["start_s"])) / int(it["objects"]) for it in rows]
    cells = [folder.name, f"{took:.1f}", f"{min(paces):.3f}", f"{statistics.median(paces):.3f}"]
    for overlap in ("true", "false"):
        (ours,) = run(folder / "scenario.toml", "--set", f"repair.overlap={overlap}").summary
        cells.append(f"{float(ours['rebuild_s']):.1f} ({float(ours['rebuild_s']) / took - 1:+.0%})")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "results/stock-ceph")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    options = parser.parse_args()
    if os.geteuid():
        raise SystemExit("making network namespaces needs root")
    os.environ["LRCSIM"] = lrcsim()
    isolate()
    network = Network(HOSTS, "cubic")
    network.build()
    cluster = Cluster(network, osds_per_host=OSDS_PER_HOST)
    times = {name: measure(cluster, CASES[name], options.folder / name) for name in options.cases}
    print_table(
        ["run", "Ceph s", "s an object, least", "median", "ours", "with overlap = false"],
        [compare(options.folder / name, took) for name, took in times.items()],
    )


if __name__ == "__main__":
    main()
