import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path

import pytest

SMALL = """
name = "small"
trials = 3
codes = ["bent:m=4,weight=high", "rs:k=4,parity=2"]
compare = [["bent:m=4,weight=high", "rs:k=4,parity=2"]]
cluster = { racks = 6, nodes_per_rack = 4, node_bandwidth = "1 Gbit/s" }
data = { size = "1 GB", chunk = "16 MB" }
failures = [{ kind = "crash", at = "1s", count = 1 }]
sweep = { "failures.0.count" = [1, 2] }
"""


@pytest.fixture(autouse=True)
def desk(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test works in a folder of its own, which holds small.toml."""
    monkeypatch.chdir(tmp_path)
    Path("small.toml").write_text(SMALL)


@pytest.fixture
def small() -> dict:
    """What small.toml says."""
    codes = ["bent:m=4,weight=high", "rs:k=4,parity=2"]
    return {
        "name": "small",
        "trials": 3,
        "codes": codes,
        "compare": [codes],
        "cluster": {"racks": 6, "nodes_per_rack": 4, "node_bandwidth": "1 Gbit/s"},
        "data": {"size": "1 GB", "chunk": "16 MB"},
        "failures": [{"kind": "crash", "at": "1s", "count": 1}],
        "sweep": {"failures.0.count": [1, 2]},
    }


@pytest.fixture
def command() -> Callable[..., subprocess.CompletedProcess]:
    """Runs the command that the wheel installed."""

    def call(line: str, status: int = 0) -> subprocess.CompletedProcess:
        program = Path(sysconfig.get_path("scripts"), "lrcsim")
        done = subprocess.run([program, *line.split()], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return call
