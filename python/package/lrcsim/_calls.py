"""The functions that stand for the commands."""

import numbers
import os
import tempfile
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

from . import _native
from ._code import Code, whole
from ._job import ProgressLike, Request, complete
from ._results import PathLike, Results
from ._toml import Writer

ScenarioLike = PathLike | Mapping[str, Any]
TimeLike = str | float | timedelta


def run(
    scenario: ScenarioLike,
    *,
    set: Mapping[str, object] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    jobs: int | None = None,
    force: bool = False,
    engine: str = "sim",
    events: bool = False,
    progress: ProgressLike = None,
) -> Results:
    """Simulates every code of a scenario at every sweep point, as `lrcsim run` does.

    Args:
        scenario: A scenario file, or a dict with the same keys. A `Code` may stand for a spec.
        set: Keys to override, such as {"repair.wait": "5min"}. None takes a key away.
        trials: Overrides the trials for each code and sweep point.
        seed: Overrides the scenario's seed.
        out: The folder to keep the results in, where an interrupted run resumes. Without it, they
            last as long as the returned object.
        jobs: How many trials to run at once. By default, one for each core.
        force: Write to a folder that holds other results or other files.
        engine: "sim" for a virtual clock, or "live" for real sockets.
        events: Also make the table "repairs", with a row for each rebuilt chunk or stream.
        progress: True or False for the bar, or a function that is given each `Progress`. By
            default there is a bar in a terminal or a notebook.

    Raises:
        ValueError: The scenario or an argument cannot be used.
        OSError: The results cannot be written.
    """
    request = Request("run", engine=engine, events=bool(events))
    settings = overrides(set, trials=trials, seed=seed)
    return work(request, scenario, settings, out, jobs, force, progress)


def durability(
    scenario: ScenarioLike,
    *,
    set: Mapping[str, object] | None = None,
    seed: int | None = None,
    method: str | None = None,
    time: TimeLike | None = None,
    budget: int | None = None,
    min_nines: float | None = None,
    out: PathLike | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: ProgressLike = None,
) -> Results:
    """Finds each code's chance of losing data in the scenario's duration, as `lrcsim durability`.

    The figures are in `Results.durability`. Of each code's rows, believe the one whose `preferred`
    is 1, and see its `bound`. The arguments that are not listed here are those of `run`.

    Args:
        method: "markov" or "rare-event". By default, both.
        time: When to stop, as "30s", as seconds or as a timedelta. By default after a minute,
            unless there is a budget.
        budget: The trials and branches to spend on each code and sweep point. Unlike a time, it
            repeats from the seed.
        min_nines: Have the answer name the code of least overhead that has this many nines.
    """
    request = Request("durability", method=method, min_nines=min_nines)
    request.time, request.budget = time_text(time), count("budget", budget)
    return work(request, scenario, overrides(set, seed=seed), out, jobs, force, progress)


def advise(
    scenario: ScenarioLike | None = None,
    *,
    inventory: PathLike | Mapping[str, object] | None = None,
    system: str | None = None,
    codes: Iterable[str | Code] | None = None,
    set: Mapping[str, object] | None = None,
    seed: int | None = None,
    time: TimeLike | None = None,
    budget: int | None = None,
    min_nines: float | None = None,
    out: PathLike | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: ProgressLike = None,
) -> Results:
    """Recommends a code for a cluster, as `lrcsim advise` does.

    The figures are in `Results.advice`, and `Results.write_report` writes the page. The arguments
    that are not listed here are those of `durability`.

    Args:
        scenario: A file or a dict, which needs no more than a cluster.
        inventory: A file with what `ceph osd tree` prints, or with a table of disks. To pick its
            rows, give a dict such as {"file": "osd-tree.txt", "where": {"class": "hdd"}}.
        system: "ceph", "minio" or "hdfs", whose default settings are then taken.
        codes: The specs or codes to try. By default, the system's usual ones that fit.
        min_nines: The nines that a code must have, for the whole cluster. By default, 4.
    """
    request = Request("advise", system=system, min_nines=min_nines)
    request.time, request.budget = time_text(time), count("budget", budget)
    first = overrides(None, **{"cluster.inventory": inventory, "codes": codes})
    settings = [*first, *overrides(set, seed=seed)]
    return work(request, {} if scenario is None else scenario, settings, out, jobs, force, progress)


def open(folder: PathLike) -> Results:
    """Opens a result folder that this module or the command wrote, in any version so far."""
    return Results(_native.Results(Path(folder).absolute()))


def overrides(settings: Mapping[str, object] | None, **named: object) -> list[tuple[str, object]]:
    if not isinstance(settings, Mapping | None):
        raise ValueError('`set` must be a dict, such as {"repair.wait": "5min"}')
    given = [(key, value) for key, value in named.items() if value is not None]
    return [*(settings or {}).items(), *given]


def time_text(time: TimeLike | None) -> str | None:
    if isinstance(time, timedelta):
        time = time.total_seconds()
    if isinstance(time, numbers.Real):
        return f"{float(time):.6f}s"
    return None if time is None else str(time)


def count(name: str, value: object) -> int | None:
    """Brought within 64 bits, for the library to refuse with its own limits."""
    return None if value is None else min(max(whole(value, f"`{name}`"), 0), 2**63)


def work(
    request: Request,
    scenario: ScenarioLike,
    settings: list[tuple[str, object]],
    out: PathLike | None,
    jobs: int | None,
    force: bool,
    progress: ProgressLike,
) -> Results:
    writer = Writer()
    if isinstance(scenario, Mapping):
        request.text = writer.document(scenario)
    elif isinstance(scenario, str | os.PathLike):
        request.path = Path(scenario)
    else:
        raise ValueError(f"a scenario is a path or a dict, not a {type(scenario).__name__}")
    request.settings = [(str(key), writer.setting(str(key), value)) for key, value in settings]
    # Absolute, so that the results can still be read after a change of directory.
    request.out = None if out is None else Path(out).absolute()
    request.jobs, request.force = count("jobs", jobs), bool(force)
    with tempfile.TemporaryDirectory() as folder:
        for name, matrix in writer.matrices.items():
            Path(folder, name).write_text(matrix)
            request.files.append((name, Path(folder, name)))
        return Results(complete(request, progress), is_temporary=out is None)
