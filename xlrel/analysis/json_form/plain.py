"""Results as data that JSON can hold."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import islice, starmap
from typing import Any

import msgspec
import numpy as np

from xlrel.errors import Cell, Problem

FORMAT = 1
_TEXTS, _LISTS = (Cell, str), (list, tuple)  # a union would be built anew at each call


class Records:
    """Tuples that ``plain`` makes structs of, a column at a time. Further fields are left out."""

    def __init__(self, keys: Sequence[str], rows: Iterable[tuple[object, ...]]) -> None:
        self.keys, self.rows = keys, rows


def plain(value: Any) -> Any:
    """Nested data with cells as text, and with null for what is not a finite number."""
    if type(value) is str or value is None:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return dict(zip(value, _entries(value.values()), strict=True))
    if isinstance(value, _TEXTS):
        return str(value)
    if isinstance(value, _LISTS):
        return _entries(value)
    if isinstance(value, Records):
        columns = map(_entries, islice(zip(*value.rows, strict=True), len(value.keys)))
        return [*starmap(msgspec.defstruct("Record", value.keys), zip(*columns, strict=True))]
    return plain(value.tolist()) if isinstance(value, np.generic | np.ndarray) else value


def _entries(values: Iterable[Any]) -> list[Any]:
    # Most are plain already, and a call for each would take most of the time.
    return [
        entry
        if entry is None or type(entry) is str or (type(entry) is float and math.isfinite(entry))
        else plain(entry)
        for entry in values
    ]


def problems_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [{"cell": cell, "message": message} for message, cell in problems]
