#!/usr/bin/env python3
"""Runs the churn workload on our network solver and on SimGrid, and compares times and speed.

Installs Debian's libsimgrid-dev and g++ if they are missing.
"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
FLOWS = 20_000
ROUNDS = 3
# Plain max-min sharing: no cross-traffic and no TCP window.
PLAIN = ["network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:0"]


def build_peer(folder: str) -> str:
    if not Path("/usr/include/simgrid/s4u.hpp").exists():
        sudo = [] if os.geteuid() == 0 else ["sudo"]
        subprocess.run([*sudo, "apt-get", "update"], check=True)
        subprocess.run([*sudo, "apt-get", "install", "-y", "libsimgrid-dev", "g++"], check=True)
    peer = f"{folder}/peer"
    compiler = ["g++", "-O2", "-std=c++17", str(HERE / "peer.cpp"), "-lsimgrid", "-o", peer]
    subprocess.run(compiler, check=True)
    return peer


def build_ours() -> str:
    cargo = ["cargo", "bench", "-p", "lrcsim-cluster", "--bench", "churn", "--no-run"]
    messages = subprocess.check_output([*cargo, "--message-format=json"], cwd=HERE, text=True)
    built = (json.loads(line).get("executable") for line in messages.splitlines())
    return str([path for path in built if path][-1])


def measure(command: list[str]) -> tuple[float, list[float]]:
    """CPU seconds, and four completion times followed by the median and the 99th percentile."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        figures = [float(word) for word in process.stdout.read().split()]
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return usage.ru_utime + usage.ru_stime, figures


def main() -> None:
    ours = build_ours()
    with tempfile.TemporaryDirectory() as folder:
        peer = [build_peer(folder), str(FLOWS), "--log=root.thresh:error"]
        peer += [f"--cfg={setting}" for setting in PLAIN]
        commands = {
            "SimGrid, Full": [*peer, "--cfg=network/optim:Full"],
            "SimGrid, Lazy": [*peer, "--cfg=network/optim:Lazy"],
            "exact": [ours, "exact", str(FLOWS)],
            "batched": [ours, "batched", str(FLOWS)],
        }
        rounds = [{name: measure(each) for name, each in commands.items()} for _ in range(ROUNDS)]
    best = {name: min(runs[name] for runs in rounds) for name in commands}
    their_seconds, theirs = min(best["SimGrid, Full"], best["SimGrid, Lazy"])
    print("| solver | flows per CPU-second | over SimGrid | completions off by | median | p99 |")
    print("|---|---|---|---|---|---|")
    for name, (seconds, figures) in best.items():
        errors = [abs(ours / other - 1) for ours, other in zip(figures, theirs, strict=True)]
        cells = [f"{FLOWS / seconds:,.0f}", f"{their_seconds / seconds:.1f}x"]
        cells += [f"{error:.1e}" for error in (max(errors[:4]), *errors[4:])]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
