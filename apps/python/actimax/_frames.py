"""One view of the tables of pandas, NumPy and Arrow, with the columns that their CSV has."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._arrow import ArrowTable
from ._edges import Array, is_instance, is_missing
from ._errors import InputError
from ._nodes import Nodes, digits_of, spell


@dataclass
class Frame:
    source: str
    rows: int
    labels: Sequence[Any]
    # The first so many values at a place, or all. The levels of an index follow the columns.
    column: Callable[[int, int | None], Array]
    index: Any = None
    # Whether the labels are the values of some field, as after `pivot` or `crosstab`.
    is_pivoted: bool = False

    @property
    def index_names(self) -> list[str]:
        names = () if self.index is None else self.index.names
        return ["" if name is None else spell(name) for name in names]

    def has_row_labels(self) -> bool:
        """Integers without a name only say which rows of another frame these were."""
        return self.index is not None and (
            self.index_names != [""] or self.index.dtype.kind not in "iu"
        )

    def as_csv(self, nodes: Nodes) -> str:
        """What `to_csv` would write, but with each node under its label."""
        width = len(self.labels)
        places = [*range(width, width + len(self.index_names)), *range(width)]
        columns = [
            [
                nodes.known_label(value) or cell_text(value)
                for value in self.column(at, None).tolist()
            ]
            for at in places
        ]
        text = io.StringIO()
        # Within quotes, no label passes for a comment or loses its blanks.
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        writer.writerow([*self.index_names, *map(spell, self.labels)])
        writer.writerows(zip(*columns, strict=True))
        return text.getvalue()


def cell_text(value: object) -> str:
    """A whole number loses its point, since a column with a gap holds its ids as floats."""
    if isinstance(value, str):
        return value and spell(value)
    if is_missing(value):
        return ""
    if isinstance(value, np.bool_ | Fraction):
        value = float(value)
    return digits_of(value) or spell(value)


def frame_of(table: Any) -> Frame | None:
    """None for anything but a data frame or an Arrow table."""
    if is_instance(table, "pandas", "DataFrame"):
        return _of_pandas(table)
    if is_instance(table, "pandas", "Series") or not hasattr(table, "__arrow_c_stream__"):
        return None
    arrow = ArrowTable(table)
    return Frame("table", arrow.rows, arrow.names, arrow.column) if arrow.is_table else None


def _of_pandas(frame: Any) -> Frame:
    width = frame.shape[1]

    def column(place: int, most: int | None) -> Array:
        part = (
            frame.iloc[:most, place]
            if place < width
            else frame.index[:most].get_level_values(place - width)
        )
        is_plain = isinstance(part.dtype, np.dtype) and part.dtype.kind in "biuf"
        # NumPy would make integers of times, and floats of integers with gaps.
        needs_objects = not is_plain and (part.dtype.kind in "mM" or part.hasnans)
        return np.asarray((part.astype(object) if needs_objects else part).to_numpy())

    is_pivoted = any(name is not None for name in frame.columns.names)
    return Frame("data frame", len(frame), list(frame.columns), column, frame.index, is_pivoted)


def frame_of_array(array: Array) -> Frame:
    if np.ma.is_masked(array):
        raise InputError("array: some of its entries are masked; fill them in, or drop their rows")
    table = np.asarray(array)
    if table.size == 0:
        return Frame("array", 0, (), lambda at, most: table)
    fields = list(table.dtype.names or ())
    if table.ndim != (1 if fields else 2):
        raise InputError(f"array: its shape is {table.shape}; give one row for each edge")
    if fields:
        return Frame("array", len(table), fields, lambda at, most: table[fields[at]][:most])
    return Frame("array", len(table), range(table.shape[1]), lambda at, most: table[:most, at])
