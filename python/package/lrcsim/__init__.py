"""Compare erasure codes on a simulated storage cluster.

`run`, `durability` and `advise` do what the commands of those names do, and `open` reads a stored
result folder. All four give `Results`, whose tables are pandas frames. `Code` is one erasure code.

    results = lrcsim.run("scenarios/bent-vs-anticode.toml", set={"repair.wait": "5min"}, trials=20)
    results.summary[["code", "overhead", "rebuild_s"]]

Bad input raises ValueError. Notes go to the logger "lrcsim", and a reason to distrust the results
is a `ResultWarning`. Ctrl-C stops a long call.
"""

from . import _native
from ._calls import advise, durability, open, run
from ._code import Code
from ._job import Progress, ResultWarning
from ._results import Results

__all__ = ["Code", "Progress", "ResultWarning", "Results", "advise", "durability", "open", "run"]
__version__: str = _native.VERSION
