"""Waits for native work, and meanwhile passes on its notes and its progress."""

import logging
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from . import _native

BAR_WIDTH = 30

log = logging.getLogger("lrcsim")


class ResultWarning(UserWarning):
    """A reason why the results may mislead."""


class Progress(NamedTuple):
    """How far a stage of the work has come."""

    unit: str
    """What is counted, such as "trials"."""
    done: int
    total: int
    share: float
    """The part of the stage's expected time that has passed, from 0 to 1."""
    text: str
    """All of it in words, such as "12 of 40 trials, ETA 7 s"."""


ProgressLike = bool | Callable[[Progress], object] | None


@dataclass
class Request:
    """What src/job.rs reads. The scenario is the file `path`, or else `text`."""

    call: str
    path: Path | None = None
    text: str = ""
    settings: list[tuple[str, str]] = field(default_factory=list)
    files: list[tuple[str, Path]] = field(default_factory=list)
    out: Path | None = None
    jobs: int | None = None
    force: bool = False
    engine: str = "sim"
    events: bool = False
    method: str | None = None
    time: str | None = None
    budget: int | None = None
    min_nines: float | None = None
    system: str | None = None


class Bar:
    """One line of standard error, which is drawn over again and erased at the end."""

    def __init__(self) -> None:
        self.width = 0

    def draw(self, progress: Progress) -> None:
        filled = "#" * round(BAR_WIDTH * progress.share)
        line = f"[{filled:<{BAR_WIDTH}}] {progress.share:4.0%}  {progress.text}"
        print(f"\r{line:<{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def erase(self) -> None:
        if self.width:
            print(f"\r{'':<{self.width}}\r", end="", file=sys.stderr, flush=True)
        self.width = 0


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def complete(request: Request, progress: ProgressLike) -> _native.Results:
    """Whatever is raised meanwhile, by Ctrl-C or a callback, cancels the work first."""
    bar = Bar()
    if progress is None:
        progress = is_watched()
    show = bar.draw if progress is True else progress
    job = _native.Job(request)
    try:
        while True:
            match job.poll():
                case "results", _native.Results() as results:
                    return results
                case "progress", fields if show:
                    show(Progress(*fields))
                case "note", text:
                    bar.erase()
                    log.warning("%s", text)
                case "warning", text:
                    bar.erase()
                    warnings.warn(text, ResultWarning, stacklevel=4)
    finally:
        bar.erase()
        job.cancel()
