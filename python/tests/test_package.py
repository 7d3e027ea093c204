"""What is shipped: the build's settings, the docstrings, and the examples."""

import inspect
import re
import runpy
from collections.abc import Callable
from pathlib import Path

import pytest

import lrcsim

ROOT = Path(__file__).resolve().parents[2]


def test_the_wheel_has_the_binarys_version_and_optimisation(command: Callable) -> None:
    tomllib = pytest.importorskip("tomllib")
    ours, theirs = (
        tomllib.loads((at / "Cargo.toml").read_text()) for at in (ROOT / "python", ROOT)
    )
    for crate in ["lrcsim-cluster", "lrcsim-codec"]:
        theirs["profile"]["release"]["package"][crate].setdefault("opt-level", 3)
    assert ours["profile"]["release"] == theirs["profile"]["release"]
    assert command("--version").stdout == f"lrcsim {lrcsim.__version__}\n"


def test_everything_public_has_a_docstring() -> None:
    public = [getattr(lrcsim, name) for name in lrcsim.__all__]
    for kind in [lrcsim.Code, lrcsim.Results]:
        public += [getattr(kind, name) for name in vars(kind) if not name.startswith("_")]
    assert [member for member in public if not inspect.getdoc(member)] == []


def test_the_example_draws_its_figure(capsys: pytest.CaptureFixture) -> None:
    runpy.run_path(str(ROOT / "python/examples/own_code.py"))["main"]("figure.svg")
    figure = Path("figure.svg").read_text()
    assert "product [9,4,4]" in figure and "bent [10,4,4]" in figure
    assert "product [9,4,4]" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["docs/python.md", "python/README.md"])
def test_the_manuals_examples_run(page: str) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names: dict = {}
    exec("\n".join(blocks), names)
    assert len(names["results"].summary) > 0
