"""Runs the release binary for the other scripts, and measures it."""

import csv
import functools
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    summary: list[dict[str, str]]


@functools.cache
def lrcsim() -> str:
    """The binary that LRCSIM names, or else a fresh release build."""
    if "LRCSIM" in os.environ:
        return os.environ["LRCSIM"]
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    return str(ROOT / "target/release/lrcsim")


@functools.cache
def release(commit: str) -> str:
    """The binary of an earlier release, which is built once and kept in target/releases/."""
    folder = ROOT / "target/releases"
    binary = folder / commit
    if not binary.exists():
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            subprocess.run(["tar", "--extract", "--touch"], input=archive, cwd=source, check=True)
            build = ["cargo", "build", "--quiet", "--release", "--target-dir", str(folder)]
            subprocess.run(build, cwd=source, check=True)
        shutil.copy(folder / "release/lrcsim", binary)
    return str(binary)


def run(
    scenario: Path | str, *arguments: str, under: tuple[str, ...] = (), binary: str | None = None
) -> Run:
    """Runs a scenario file, or a scenario's text, as far as its CSV files."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(scenario, str):
            Path(folder, "scenario.toml").write_text(scenario)
            scenario = Path(folder, "scenario.toml")
        command = [*under, binary or lrcsim(), "run", str(scenario)]
        command += ["--out", f"{folder}/out", "--no-plots"]
        started = time.perf_counter()
        with subprocess.Popen([*command, *arguments], stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.perf_counter() - started
        if status:
            raise SystemExit(f"{' '.join([*command, *arguments])} failed")
        with open(f"{folder}/out/summary.csv", newline="") as file:
            summary = list(csv.DictReader(file))
    return Run(wall_seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, summary)


def instructions(scenario: Path | str, *arguments: str) -> int:
    """What a run executes, as Valgrind counts it. Unlike CPU time, caches do not move it."""
    with tempfile.NamedTemporaryFile("r") as counts:
        tool = ("valgrind", "-q", "--tool=cachegrind", "--cache-sim=no")
        run(scenario, *arguments, under=(*tool, f"--cachegrind-out-file={counts.name}"))
        return int(Path(counts.name).read_text().split("\nsummary:")[1])


def print_table(headers: list[str], rows: list[list[str]]) -> None:
    """As Markdown, for the docs."""
    for cells in [headers, ["---"] * len(headers), *rows]:
        print(f"| {' | '.join(cells)} |")
