"""A result folder, as pandas frames."""

from __future__ import annotations

import html
import os
import shutil
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]


class Results:
    """What `run`, `durability`, `advise` and `open` give. It displays as its answer.

    Each table has the columns of the CSV file of its name, with NaN for what is unknown. Asking
    for one that these results lack raises ValueError.
    """

    def __init__(self, native: _native.Results, is_temporary: bool = False) -> None:
        self._native = native
        self._is_temporary = is_temporary

    @property
    def folder(self) -> Path:
        """Where the files are. Unless `out` was given, it is removed along with this object."""
        return self._native.folder()

    @property
    def finished(self) -> bool:
        """False if the time ran out before every durability figure was as good as was aimed for."""
        return self._native.is_finished()

    @cached_property
    def answer(self) -> str:
        """The verdicts in sentences and a table of the codes, as plain text."""
        return self._native.answer()

    @cached_property
    def full_answer(self) -> str:
        """As `answer`, with a table for each compared pair, and every case and main measure."""
        return self._native.full_answer()

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes."""
        return self._native.table_names()

    def table(self, name: str) -> pd.DataFrame:
        """Reads any table, such as "profile", "timeline", "nodes" or "repairs"."""
        # Imported late, so that the command starts without them.
        import numpy as np
        import pandas as pd

        return pd.DataFrame(
            {
                column: [cell or np.nan for cell in cells]
                if kind == "text"
                else np.frombuffer(cells, dtype=kind)
                for column, kind, cells in self._native.table(name)
            }
        )

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each code and sweep point, with the means over its trials."""
        return self.table("summary")

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each trial."""
        return self.table("trials")

    @cached_property
    def latency(self) -> pd.DataFrame:
        """The distributions of repair, service and read times."""
        return self.table("latency")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """A row for each pair in the scenario's `compare`, each case and each measure."""
        return self.table("differences")

    @cached_property
    def durability(self) -> pd.DataFrame:
        """From `durability`: a row for each code, sweep point and method."""
        return self.table("durability")

    @cached_property
    def advice(self) -> pd.DataFrame:
        """From `advise`: a row for each code."""
        return self.table("advice")

    def write_report(self, folder: PathLike | None = None) -> Path:
        """Writes the report and its plots, by default beside the tables, and gives its path."""
        return self._native.write_report(self._target(folder))

    def write_plots(
        self, folder: PathLike | None = None, formats: str | Iterable[str] = ("svg", "png")
    ) -> list[Path]:
        """Writes the standard plots into `folder`/plots as svg, png or pdf, and gives the paths."""
        words = formats.split(",") if isinstance(formats, str) else list(formats)
        return self._native.write_plots(self._target(folder), words)

    def save(self, folder: PathLike) -> Path:
        """Copies the results into a new or empty folder, which `open` and the command can read."""
        target = Path(folder)
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise ValueError(f"{target} is not empty; name a new folder")
        if target.resolve().is_relative_to(self.folder.resolve()):
            raise ValueError(f"{target} lies within the results; name a folder outside them")
        target.mkdir(parents=True, exist_ok=True)
        # Entry by entry, as the folder itself may be one that only its owner can read.
        for entry in self.folder.iterdir():
            (shutil.copytree if entry.is_dir() else shutil.copy)(entry, target / entry.name)
        return target

    def _target(self, folder: PathLike | None) -> Path:
        if folder is None and self._is_temporary:
            raise ValueError("these results are in a temporary folder; name one to write to")
        return self.folder if folder is None else Path(folder)

    def __repr__(self) -> str:
        return self.answer.rstrip()

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre; overflow-x: auto">{html.escape(self.answer)}</pre>'
