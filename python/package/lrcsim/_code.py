"""One erasure code: its parameters, and its encoding of real bytes."""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, SupportsInt

from . import _native
from ._job import log

if TYPE_CHECKING:
    import pandas as pd

Bytes = bytes | bytearray | memoryview
Matrix = Iterable[Iterable[Any]]


class Code:
    """A linear code, which stores k chunks of data as n chunks. Chunks are numbered from 0.

    Make one from a spec, as in `Code("bent:m=6")`, or with `from_generator` or `from_checks`. It
    may stand wherever a scenario's dict or `set` would have a spec.

    Attributes:
        spec: Its name in the `code` column of results.
        label: What answers and plots call it, if not by its spec.
    """

    def __init__(self, spec: str, *, label: str | None = None) -> None:
        if not isinstance(spec, str):
            raise ValueError('a spec is text, as "bent:m=6"; for a matrix, use Code.from_generator')
        self.__setstate__((spec, label, {}))

    @classmethod
    def from_generator(
        cls,
        matrix: Matrix,
        q: int | None = None,
        *,
        modulus: int | str | None = None,
        label: str | None = None,
    ) -> Code:
        """The code that the rows of a matrix span. The rows may be dependent.

        Args:
            matrix: Lists, a NumPy array or a galois array, with a column for each chunk. Over
                GF(p^m), the digits of an entry in base p are its coefficients, as in galois.
            q: The size of the field. By default that of a galois array, and else 2.
            modulus: The field's polynomial, as 0x11B or "x^8+x^4+x^3+x+1". By default that of a
                galois array, and else Conway's.
            label: What answers and plots call it.
        """
        return cls._from_matrix("generator", matrix, q, modulus, label)

    @classmethod
    def from_checks(
        cls,
        matrix: Matrix,
        q: int | None = None,
        *,
        modulus: int | str | None = None,
        label: str | None = None,
    ) -> Code:
        """The code with this parity-check matrix. The arguments are those of `from_generator`."""
        return cls._from_matrix("checks", matrix, q, modulus, label)

    @classmethod
    def _from_matrix(
        cls, role: str, matrix: Matrix, q: int | None, modulus: int | str | None, label: str | None
    ) -> Code:
        field: Any = type(matrix)
        if hasattr(field, "irreducible_poly"):
            own = int(field.irreducible_poly) if field.degree > 1 else None
            if q not in (None, field.order) or modulus not in (None, own):
                raise ValueError(f"the matrix is over {field.name}; leave out `q` and `modulus`")
            q, modulus = field.order, own
        q = 2 if q is None else whole(q, "`q`")
        text = matrix_text(matrix, q)
        name = hashlib.sha256(f"{role}{q}{modulus}{text}".encode()).hexdigest()[:8] + ".txt"
        spec = f"matrix:{role}={name},q={q}"
        spec += "" if modulus is None else f",modulus={modulus}"
        # A file's reader would ask whether such entries are hexadecimal.
        spec += ",base=10" if q > 10 else ""
        code = cls.__new__(cls)
        code.__setstate__((spec, label, {name: text}))
        return code

    def __getstate__(self) -> tuple[str, str | None, dict[str, str]]:
        return self.spec, self.label, self._files

    def __setstate__(self, state: tuple[str, str | None, dict[str, str]]) -> None:
        self.spec: str = state[0]
        self.label: str | None = state[1]
        self._files: dict[str, str] = state[2]
        self._native = _native.Code(self.spec, next(iter(self._files.values()), None))
        for note in self._native.notes:
            log.warning("%s", note)

    def __repr__(self) -> str:
        return f"<Code {self.label or self.spec}: n={self.n}, k={self.k}, over GF({self.q})>"

    @property
    def n(self) -> int:
        """The chunks in a stripe."""
        return self._native.n

    @property
    def k(self) -> int:
        """The chunks' worth of data in a stripe."""
        return self._native.k

    @property
    def q(self) -> int:
        """The size of the field."""
        return self._native.q

    @property
    def modulus(self) -> int:
        """The field's polynomial, as the number whose digits in base p are its coefficients."""
        return self._native.modulus

    @property
    def overhead(self) -> float:
        """The bytes stored for each byte of data, n / k."""
        return self.n / self.k

    @property
    def d(self) -> int | None:
        """The distance: any d - 1 chunks may be lost. None if only its `ranges` are known."""
        return exact(self._native.distance())

    @property
    def locality(self) -> int | None:
        """The most chunks that the repair of one must read. None if that is not known exactly."""
        return exact(self._native.locality())

    @property
    def availability(self) -> int | None:
        """The disjoint repair sets that every chunk has. None if that is not known exactly."""
        return exact(self._native.availability())

    @property
    def ranges(self) -> dict[str, tuple[int, int] | None]:
        """The proven least and greatest values of "d", "locality" and "availability"."""
        return {
            "d": self._native.distance(),
            "locality": self._native.locality(),
            "availability": self._native.availability(),
        }

    @property
    def data_chunks(self) -> list[int]:
        """The k chunks that hold the data as it is."""
        return self._native.data_chunks()

    @property
    def generator(self) -> list[list[int]] | None:
        """A systematic generator matrix, k rows of n. None for Clay, which codes sub-chunks."""
        if self._native.sub_chunks > 1:
            return None
        return [list(row) for row in self._native.generator()]

    @cached_property
    def repair_sets(self) -> list[list[list[int]]]:
        """For each chunk, the sets of other chunks that rebuild it, as `lrcsim code --json`."""
        return self._native.repair_sets()

    def profile(self) -> pd.DataFrame:
        """For each number of lost chunks, how often data is lost and how often repair is local.

        The columns are those of profile.csv.
        """
        import pandas as pd

        rows = [
            (self.spec, lost, a[0], b[0], int(a[1] and b[1]), c[0], d[0], int(c[1] and d[1]))
            for lost, (a, b, c, d) in enumerate(zip(*self._native.profile(), strict=True))
        ]
        columns = "code lost_chunks fatal_share local_repair_share exact"
        columns += " parallel_share sequential_share rounds_exact"
        return pd.DataFrame(rows, columns=columns.split())

    def split(self, data: Bytes) -> list[bytes]:
        """Encodes bytes of any length as n equal chunks."""
        return self._native.split(bytes(memoryview(data)))

    def join(self, chunks: Iterable[Bytes | None]) -> bytes:
        """The bytes that `split` encoded, from its n chunks with None for each that is lost.

        Chunks carry no checksum, so pass a damaged one as None. If too many are lost, it raises
        ValueError.
        """
        return self._native.join(stripe(chunks))

    def repair(self, chunks: Iterable[Bytes | None]) -> list[bytes]:
        """All n chunks, with those that were None rebuilt. See `join`."""
        return self._native.repair(stripe(chunks))


def exact(bounds: tuple[int, int] | None) -> int | None:
    return bounds[0] if bounds and bounds[0] == bounds[1] else None


def stripe(chunks: Iterable[Bytes | None]) -> list[bytes | None]:
    return [None if chunk is None else bytes(memoryview(chunk)) for chunk in chunks]


def whole(value: object, what: str) -> int:
    """Whole floats pass, as `numpy.eye` makes them."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if isinstance(value, SupportsInt) and (number := int(value)) == value:
            return number
    raise ValueError(f"{what} must be a whole number, not {value!r}")


def matrix_text(matrix: Matrix, q: int) -> str:
    if hasattr(matrix, "to_numpy"):  # A frame would give its columns' names, not its rows.
        matrix = matrix.to_numpy()
    try:
        rows = [list(row) for row in (matrix.tolist() if hasattr(matrix, "tolist") else matrix)]
    except TypeError:
        raise ValueError("a matrix is a list of rows, such as [[1, 0, 1], [0, 1, 1]]") from None
    if not rows or not rows[0]:
        raise ValueError("the matrix is empty")
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {at} has {len(row)} entries, and row 0 has {len(rows[0])}")
        row[:] = (whole(entry, f"each entry of row {at}") for entry in row)
        if (largest := max(row, key=abs)) and abs(largest) >= q:
            raise ValueError(f"row {at} holds {largest}, which is not in GF({q}); check `q`")
    return "[" + ",\n".join(map(str, rows)) + "]\n"
