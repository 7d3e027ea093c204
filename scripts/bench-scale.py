#!/usr/bin/env python3
"""Measures the simulator at scale, on short trials, over long times, and beside releases."""

from harness import Run, instructions, print_table, release, run

ROUNDS = 3

CLUSTER = """
codes = ["bent:m=6"]
data = {{ stripes = {stripes}, chunk = "64 MiB" }}
repair = {{ detect = "10s", wait = "15min" }}
[cluster]
racks = {racks}
nodes_per_rack = {nodes_per_rack}
node_bandwidth = "10 Gbit/s"
rack_bandwidth = "40 Gbit/s"
disk_bandwidth = "200 MB/s"
"""
FULL = CLUSTER.format(stripes=1_000_000, racks=100, nodes_per_rack=20)
TENTH = CLUSTER.format(stripes=100_000, racks=40, nodes_per_rack=5)
CRASHES = '[[failures]]\nkind = "crash"\nat = "0s"\ncount = {}\n'
OUTAGES = '[[failures]]\nkind = "outage"\nevery = "exponential({})"\nlasts = "5min"\n'

PETABYTES = """
codes = ["rs:k=8,parity=3"]
repair = {{ rebalance = true }}
data = {{ fill = "70%", chunk = "4 MiB", groups_per_disk = 100 }}
[cluster]
racks = {racks}
nodes_per_rack = 10
disks_per_node = 12
disk_size = "16 TB"
node_bandwidth = "25 Gbit/s"
rack_bandwidth = "100 Gbit/s"
disk_bandwidth = "150 MB/s"
"""
IN_GROUPS = 'fill = "70%", chunk = "4 MiB", groups_per_disk = 100'
SINGLY = 'size = "11.73 PB", chunk = "64 MiB"'
ONE_DISK = '[[failures]]\nkind = "crash"\nscope = "disk"\nat = "0s"\ncount = 1\n'
WEARING = '[[failures]]\nkind = "crash"\nscope = "disk"\nafr = "1.5%"\nlasts = "1d"\n'

WIDE_CRASH = """
codes = ["rs:k=4,parity=2"]
cluster = {{ sites = 3, racks = {0}, nodes_per_rack = {1}, node_bandwidth = "100 MB/s" }}
data = {{ stripes = {4}, groups_per_disk = 20, chunk = "1 MB" }}
failures = [{{ kind = "crash", at = "0s", scope = "{2}", count = {3} }}]
"""
# Racks, nodes in each, and what crashes: at one size, and at ten times that.
WIDE_CRASHES = {
    "a site": [(60, 10, "site", 1), (600, 10, "site", 1)],
    "a rack": [(12, 50, "rack", 1), (12, 500, "rack", 1)],
    "a tenth of the nodes": [(60, 10, "node", 60), (600, 10, "node", 600)],
}

MARKOV = """
trials = 20000
duration = "87600h"
codes = ["rs:k=6,parity=3"]
cluster = { racks = 1, nodes_per_rack = 9, node_bandwidth = "100 MB/s" }
data = { stripes = 1, chunk = "100 MB", placement = "fixed" }
repair = { time = "exponential(240h)" }
failures = [{ kind = "crash", every = "exponential(8760h)", lasts = "0s" }]
"""

WEAR = """
codes = ["bent:m=4,weight=high"]
cluster = { racks = 10, nodes_per_rack = 10, node_bandwidth = "1 Gbit/s" }
data = { stripes = 1000, chunk = "64 MiB" }
repair = { detect = "10s", wait = "15min" }
failures = [
    { kind = "crash", every = "exponential(1y)", lasts = "1d" },
    { kind = "outage", every = "exponential(10d)", lasts = "5min" },
]
"""


def best(scenario: str, *arguments: str) -> Run:
    runs = (run(scenario, "--jobs", "1", *arguments) for _ in range(ROUNDS))
    return min(runs, key=lambda each: each.cpu_seconds)


def with_groups() -> list[list[str]]:
    def cluster(racks: int) -> str:
        return PETABYTES.format(racks=racks)

    grouped = best(cluster(12) + ONE_DISK).cpu_seconds
    # The same data on disks without a size, as dealing single chunks evenly takes longer still.
    unsized = cluster(12).replace('disk_size = "16 TB"', "").replace(IN_GROUPS, SINGLY)
    singly = run(unsized + ONE_DISK, "--jobs", "1")
    decade = best(cluster(12) + WEARING, "--set", "duration=10y", "--trials", "4").cpu_seconds / 4
    exabyte = best(cluster(840) + WEARING, "--set", "duration=1y")
    tenth = best(cluster(84) + WEARING, "--set", "duration=1y").cpu_seconds
    return [
        ["one disk crash among 1,440, in groups", f"{grouped:.3f} CPU-seconds"],
        [
            "the same without groups, at 64 MiB a chunk",
            f"{singly.cpu_seconds / grouped:.0f}x that, and {singly.peak_bytes / 1e9:.1f} GB",
        ],
        ["ten years of those disks", f"{decade:.2f} CPU-seconds a trial"],
        [
            "one year of 100,800 disks, an exabyte",
            f"{exabyte.cpu_seconds:.1f} CPU-seconds and {exabyte.peak_bytes / 1e6:.0f} MB",
        ],
        ["its CPU over a tenth the size", f"{exabyte.cpu_seconds / tenth:.1f}x"],
    ]


def wide_crashes() -> list[list[str]]:
    rows = []
    for what, sizes in WIDE_CRASHES.items():
        texts = [WIDE_CRASH.format(*size, 10 * size[0] * size[1]) for size in sizes]
        small, large = (best(text).cpu_seconds for text in texts)
        few, many = (instructions(text, "--jobs", "1") for text in texts)
        ratios = f"{large / small:.1f}x the CPU and {many / few:.1f}x the instructions"
        rows.append([f"the crash of {what}, among 6,000 nodes over 600", ratios])
    return rows


def without_groups() -> list[list[str]]:
    full = best(FULL + CRASHES.format(10))
    rows = [
        ["2,000 nodes, a million stripes, ten crashes", f"{full.cpu_seconds:.2f} CPU-seconds"],
        ["its peak memory", f"{full.peak_bytes / 28e6:.1f} bytes a chunk"],
    ]
    for crashes, words in ((10, "ten crashes"), (1, "one crash")):
        ratio = full.cpu_seconds / best(TENTH + CRASHES.format(crashes)).cpu_seconds
        rows.append([f"its CPU over a tenth the size, with {words}", f"{ratio:.1f}x"])

    quiet = best(FULL, "--set", "duration=10y")
    flaky = best(FULL + OUTAGES.format("30d"), "--set", "duration=10y")
    each = (flaky.cpu_seconds - quiet.cpu_seconds) / float(flaky.summary[0]["outages"])
    rows.append(["an outage shorter than `wait`, on that cluster", f"{each * 1e6:.1f} µs"])

    rate = 20_000 / best(MARKOV).cpu_seconds
    rows.append(["ten years of RS(6,3) in textbook mode", f"{rate:,.0f} trials per CPU-second"])
    for years in (3, 30, 300):
        peak = run(WEAR, "--events", "--set", f"duration={years}y").peak_bytes
        rows.append([f"peak memory over {years} years, with `--events`", f"{peak / 1e6:.1f} MB"])
    return rows


def beside_releases() -> list[list[str]]:
    """The two binaries take turns, and each keeps its best."""
    exabyte = PETABYTES.format(racks=840) + WEARING
    node = PETABYTES.format(racks=12) + CRASHES.format(1)
    rows = []
    for what, commit, scenario in [
        ("ten years of RS(6,3) in textbook mode", "91c6cc0", MARKOV),
        ("one year of 100,800 disks", "4edf5c7", 'duration = "1y"' + exabyte),
        ("a node crash among 1,440 disks, in groups", "4edf5c7", "trials = 20" + node),
        ("200 nodes without groups, ten crashes", "4edf5c7", TENTH + CRASHES.format(10)),
    ]:
        rounds = [
            [run(scenario, "--jobs", "1", binary=it).cpu_seconds for it in (None, release(commit))]
            for _ in range(ROUNDS)
        ]
        now, then = (min(times) for times in zip(*rounds, strict=True))
        rows.append([f"{what}, against {commit}", f"{now / then:.2f}x the CPU"])
    return rows


def main() -> None:
    for rows in (beside_releases, with_groups, wide_crashes, without_groups):
        print_table(["what", "measured"], rows())
        print()


if __name__ == "__main__":
    main()
