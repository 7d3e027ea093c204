#!/usr/bin/python3
"""Kills disks of a real Ceph cluster, and measures its recovery. compare.py reads the results.

It needs root, about 4 GB of memory, and Debian's packages:

    apt-get install --no-install-recommends ceph-mon ceph-mgr ceph-osd python3-rados iproute2

Runs that the folder already holds are kept, so an interrupted series can go on.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))

from cluster import UNTHROTTLED, Cluster
from harness import ROOT, lrcsim
from network import FRAME_BYTES, HEADER_BYTES, SCRATCH, Network, isolate
from pool import Layout, Pool
from simulated import layout_after_repair, write_scenario
from traffic import watch

CODES = ["bent:m=4,weight=high", "anticode:m=4,s=4", "rs:k=6,parity=3"]
HOSTS = 14
GROUPS = 32
HOLDS = ("nobackfill", "norecover")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=ROOT / "results/ceph")
    add("--codes", nargs="+", default=CODES)
    add("--disks", nargs="+", type=int, choices=[1, 2], default=[1, 2], help="killed at once")
    add("--runs", type=int, default=3)
    where = "of the rebuilt chunks: pinned to lrcsim's, or left to CRUSH"
    add("--destinations", choices=["lrcsim", "crush"], default="lrcsim", help=where)
    add("--objects", type=int, default=512, help="each is one stripe")
    add("--chunk-kib", type=int, default=128)
    add("--mbit", type=int, default=10, help="each link, in each direction")
    add("--objects-at-once", type=int, default=10, help="osd_recovery_max_active")
    add("--tcp", default="cubic", help="the hosts' congestion control; this is Linux's default")
    return parser.parse_args()


def measure(
    cluster: Cluster, options: argparse.Namespace, spec: str, killed: list[int], folder: Path
) -> None:
    code = json.loads(subprocess.check_output([lrcsim(), "code", spec, "--json"]))[0]
    chunk_bytes = options.chunk_kib * 1024
    link_bytes = options.mbit * 1e6 / 8 * (1 - HEADER_BYTES / FRAME_BYTES)
    cluster.start_missing_osds()
    pool = Pool(cluster, code, GROUPS, options.objects, chunk_bytes)
    pool.write()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "osd-tree.json").write_text(json.dumps(cluster.ask("osd tree")))
    (folder / "pg-ls.json").write_text(json.dumps(pool.listing()))
    write_scenario(folder, spec, killed, chunk_bytes, link_bytes)
    before = pool.wanted_layout()
    objects = {group["pgid"]: group["stat_sum"]["num_objects"] for group in pool.groups()}

    def moved_chunks(after: Layout) -> int:
        moves = {g: sum(a != b for a, b in zip(before[g], after[g], strict=True)) for g in before}
        return sum(objects[group] * count for group, count in moves.items())

    # Recovery is held back until every group knows where its chunks go.
    for flag in HOLDS:
        cluster.ask("osd set", key=flag)
    cluster.kill(killed)
    after = by_crush = pool.wanted_layout()
    if options.destinations == "lrcsim":
        after = layout_after_repair(folder, before)
        pool.pin(after)
    pool.wait_for_peering(after)

    def release() -> None:
        for flag in HOLDS:
            cluster.ask("osd unset", key=flag)

    cluster.network.shape(options.mbit * 10**6)
    cpu_before = cluster.cpu_seconds()
    traffic = watch(cluster.network, link_bytes, release, pool.is_clean)
    cpu_seconds, load = cluster.cpu_seconds() - cpu_before, os.getloadavg()[0]
    cluster.network.unshape()
    intact = pool.intact_objects()
    if intact != options.objects:
        raise SystemExit(f"{folder}: only {intact} of {options.objects} objects read back intact")
    pool.delete()

    traffic.save(folder / "links.csv")
    measured = {
        "code": spec,
        "ceph": cluster.ask("version")["version"],
        "killed": killed,
        "destinations": options.destinations,
        "chunk_bytes": chunk_bytes,
        "link_bytes_per_second": link_bytes,
        "objects_at_once": options.objects_at_once,
        "chunks_lost": sum(objects[g] for g in before for disk in before[g] if disk in killed),
        "chunks_moved": moved_chunks(after),
        "chunks_moved_by_crush": moved_chunks(by_crush),
        "network_bytes": traffic.delivered_bytes(),
        "busiest_link_bytes": traffic.busiest_link_bytes(),
        "recovery_s": traffic.seconds(),
        "objects_intact": intact,
        "osd_cpu_s": cpu_seconds,
        "load": load,
        "tcp": options.tcp,
        "layout_after": after,
    }
    (folder / "measured.json").write_text(json.dumps(measured))
    print(f"{folder.name}: {traffic.delivered_bytes() / 1e6:.0f} MB in {traffic.seconds():.1f} s")


def main() -> None:
    options = arguments()
    if os.geteuid():
        raise SystemExit("making network namespaces needs root")
    # A build may need the network, so it comes first.
    os.environ["LRCSIM"] = lrcsim()
    isolate()
    options.folder.mkdir(parents=True, exist_ok=True)
    try:
        network = Network(HOSTS, options.tcp)
        network.build()
        at_once = f"osd recovery max active = {options.objects_at_once}\n"
        cluster = Cluster(network, UNTHROTTLED + at_once)
        for run, disks, spec in product(range(options.runs), options.disks, options.codes):
            case = f"{spec}-{disks}-killed-{options.destinations}-{options.tcp}-{run}"
            name = re.sub(r"[^a-z0-9]+", "-", case)
            if not (options.folder / name / "measured.json").exists():
                killed = sorted(random.Random(run).sample(range(HOSTS), disks))
                measure(cluster, options, spec, killed, options.folder / name)
    except (Exception, SystemExit):
        for log in SCRATCH.glob("*.log"):
            shutil.copy(log, options.folder)
        print(f"Ceph's logs are in {options.folder}", file=sys.stderr)
        raise


if __name__ == "__main__":
    main()
