#!/usr/bin/env python3
"""Time the codec beside Intel's ISA-L, and print the ratios as a Markdown table.

Both sides apply the same matrix to the same bytes on one core, in alternating bursts, and must
produce the same output. Installs Debian's libisal-dev if it is missing.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SIZES = {"64 KiB": 64 << 10, "1 MiB": 1 << 20, "16 MiB": 16 << 20}
BURSTS = 5
# Our kernels, and the suffixes of ISA-L's xor_gen and ec_encode_data for the same processors.
KERNELS = {
    "best": ("", ""),
    "avx2": ("_avx", "_avx2"),
    "ssse3": ("_sse", "_sse"),
    "portable": ("_base", "_base"),
}


@dataclass(frozen=True)
class Case:
    title: str
    work: str
    spec: str
    against: str
    targets: tuple[float, float, float] = (1.0, 1.0, 1.0)

    def function(self, kernel: str) -> str:
        xor, encode = KERNELS[kernel]
        return self.against + (xor if self.against == "xor_gen" else encode)


EC = "ec_encode_data"
CASES = [
    Case("encode bent [10,4,4]", "encode", "bent:m=4,weight=high", EC, (3, 2, 1.2)),
    Case("encode bent [28,6,12]", "encode", "bent:m=6", EC, (3, 2, 1.2)),
    Case("repair from a pair", "repair", "bent:m=6", "xor_gen"),
    Case("encode RS(10,4)", "encode", "rs:k=10,parity=4", EC),
    Case("repair RS(10,4)", "repair", "rs:k=10,parity=4", EC),
    Case("encode d7 [18,8,7]", "encode", "d7:q=256,groups=6", EC),
]


@dataclass(frozen=True)
class Launch:
    kernel: str
    input_bytes: int
    our_seconds: float
    their_seconds: float

    @property
    def ratio(self) -> float:
        return self.their_seconds / self.our_seconds


class Side:
    """A process that times one burst for each line it is sent."""

    def __init__(self, command: list[str]) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)

    def line(self) -> str:
        assert self.process.stdout
        line: str = self.process.stdout.readline()
        return line or sys.exit(f"{self.process.args!r} stopped early")

    def burst(self) -> float:
        print(file=self.process.stdin, flush=True)
        return float(self.line())

    def close(self) -> None:
        self.process.communicate()


def build_peer(folder: Path) -> str:
    if not Path("/usr/include/isa-l.h").exists():
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        for step in (["update"], ["install", "-y", "libisal-dev", "gcc"]):
            subprocess.run([*apt, *step], check=True, stdout=sys.stderr)
    peer = str(folder / "peer")
    source = str(HERE / "peer.c")
    subprocess.run(["cc", "-O2", "-o", peer, source, "-lisal", "-ldl"], check=True)
    return peer


def build_ours() -> str:
    command = "cargo bench -p lrcsim-codec --bench beside_isal --no-run".split()
    output = subprocess.check_output([*command, "--message-format=json"], cwd=HERE)
    messages = (json.loads(line) for line in output.splitlines())
    return next(str(m["executable"]) for m in messages if m.get("executable"))


def launch(our_path: str, peer: str, case: Case, size: int, kernel: str) -> Launch:
    ours = Side([our_path, case.work, case.spec, str(size), kernel])
    name, *matrix = ours.line().split()
    theirs = Side([peer, case.function(kernel), str(size), *matrix])
    if ours.line() != theirs.line():
        sys.exit(f"{case.title}: the two sides made different bytes")
    bursts = [(ours.burst(), theirs.burst()) for _ in range(BURSTS)]
    ours.close()
    theirs.close()
    our_best, their_best = (min(times) for times in zip(*bursts, strict=True))
    return Launch(name, int(matrix[1]) * size, our_best, their_best)


def cell(launches: list[Launch], target: float) -> str:
    ratio = statistics.median(run.ratio for run in launches)
    ours = statistics.median(run.input_bytes / run.our_seconds for run in launches)
    verdict = "" if round(ratio, 2) >= target else f", below {target:g}x"
    return f"{ratio:.2f}x ({ours / 1e9:.1f} GB/s{verdict})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", choices=KERNELS, default="best")
    parser.add_argument(
        "--launches",
        type=int,
        default=5,
        help="fresh process pairs per cell, as speed depends on where pages land",
    )
    parser.add_argument("--only", default="", help="rows whose title contains this")
    args = parser.parse_args()
    if args.launches < 1:
        parser.error("--launches must be at least 1")

    with tempfile.TemporaryDirectory() as folder:
        ours, peer = build_ours(), build_peer(Path(folder))
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        print("| work | against | " + " | ".join(SIZES) + " |")
        print("|---" * (2 + len(SIZES)) + "|")
        kernel, used = args.kernel, args.kernel
        for case in (case for case in CASES if args.only in case.title):
            cells = []
            for size, target in zip(SIZES.values(), case.targets, strict=True):
                runs = [launch(ours, peer, case, size, kernel) for _ in range(args.launches)]
                used = runs[0].kernel
                cells.append(cell(runs, target))
            row = " | ".join([case.title, f"`{case.function(kernel)}`", *cells])
            print(f"| {row} |", flush=True)
    print(f"\nKernel: {used}. Ratios are ISA-L's time over ours; GB/s is our input.")


if __name__ == "__main__":
    main()
