"""Writes Python values as a scenario file would have them."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta

from ._code import Code


class Writer:
    """Also gathers the matrices of the codes that it meets, by the names that it gave them."""

    def __init__(self) -> None:
        self.matrices: dict[str, str] = {}

    def document(self, scenario: Mapping[str, object]) -> str:
        """A key to a line, so that an error can quote the line at fault."""
        lines = []
        for key, value in scenario.items():
            if isinstance(value, Mapping) and value:
                lines += [f"{name(key)}.{entry}" for entry in self.entries(value, key)]
            else:
                lines += self.entries({key: value}, "")
        return "\n".join(lines)

    def setting(self, key: str, value: object) -> str:
        """Text is passed on as `--set` takes it, and None takes the key away."""
        if value is None or isinstance(value, str):
            return value or ""
        return self.value(value, key)

    def entries(self, table: Mapping[str, object], path: str) -> list[str]:
        return [
            f"{name(key)} = {self.value(value, f'{path}.{key}' if path else key)}"
            for key, value in table.items()
            if value is not None
        ]

    def value(self, value: object, path: str) -> str:
        if hasattr(value, "tolist"):  # NumPy's and pandas' arrays and scalars
            value = value.tolist()
        match value:
            case Code():
                self.matrices.update(value._files)
                is_labelled = value.label and path.rstrip(".0123456789") == "codes"
                entry = {"spec": value.spec, "label": value.label} if is_labelled else value.spec
                return self.value(entry, path)
            case str() | os.PathLike():
                return quoted(os.fsdecode(value))
            case bool():
                return str(value).lower()
            case numbers.Integral():
                return str(int(value))
            case numbers.Real():
                return repr(float(value))
            case timedelta():
                return quoted(f"{value // timedelta(microseconds=1)}us")
            case Mapping():
                return f"{{ {', '.join(self.entries(value, path))} }}"
            # A set has no order, and results would not repeat.
            case Iterable() if not isinstance(value, bytes | set | frozenset):
                items = (self.value(item, f"{path}.{at}") for at, item in enumerate(value))
                return f"[{', '.join(items)}]"
        raise ValueError(
            f"{path}: a scenario cannot hold a {type(value).__name__}; "
            "give text, a number, a list, a dict or a Code"
        )


def name(key: object) -> str:
    text = str(key)
    return text if text.isascii() and text.isidentifier() else quoted(text)


def quoted(text: str) -> str:
    """JSON's escapes are TOML's too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
