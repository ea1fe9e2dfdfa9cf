"""A result's tables, for a notebook and for pandas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from ._errors import InputError
from ._nodes import is_integer_text

if TYPE_CHECKING:
    import pandas as pd

# The columns' names, and the rows.
Table: TypeAlias = tuple[Sequence[str], Sequence[Sequence[Any]]]

# As many as the program prints of a plan.
_MOST_ROWS = 25
# The program's text has a field's name in so many columns, and indents all other lines.
_NAME_WIDTH = 10


def data_frame(
    tables: Mapping[str, Table], name: str | None, integer_columns: Sequence[str]
) -> pd.DataFrame:
    if name is not None and name not in tables:
        raise InputError(f"there is no table {name!r}; choose among {', '.join(tables)}")
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_pandas() needs pandas; install it, or use to_dict()") from error
    columns, rows = tables[name or next(iter(tables))]
    frame = pd.DataFrame([list(row) for row in rows], columns=list(columns))
    ids = [at for at in integer_columns if at in frame and all(map(is_integer_text, frame[at]))]
    # The labels stay text, which released programs join on.
    return frame.assign(**{f"{at}_id": frame[at].astype("int64") for at in ids})


def _cell(value: object, *, is_name: bool) -> str:
    if isinstance(value, float) and not is_name:
        return f"{value:,.0f}" if value >= 1e5 else f"{value:,.5g}"
    text = _core.printable(str(value).encode(errors="backslashreplace").decode())
    return "" if value is None else f"<bdi>{escape(text)}</bdi>"


def _table(rows: Iterable[str]) -> str:
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _shown(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    body = ["".join(f"<th>{name}</th>" for name in columns)]
    body += [
        "".join(f"<td>{_cell(value, is_name=at == 0)}</td>" for at, value in enumerate(row))
        for row in rows[:_MOST_ROWS]
    ]
    if len(rows) > _MOST_ROWS:
        body.append(f'<td colspan="{len(columns)}">and {len(rows) - _MOST_ROWS:,} more</td>')
    return _table(body)


def as_html(text: str, tables: Iterable[Table]) -> str:
    """The fields of the program's text, and under them the tables."""
    left = 'style="text-align: left"'
    summary = [
        f"<th {left}>{line[:_NAME_WIDTH].strip()}</th>"
        f"<td {left}>{escape(line[_NAME_WIDTH:].strip())}</td>"
        for line in text.split("\n")
        if line[:1].isalpha()
    ]
    return f"<div>{_table(summary)}{''.join(_shown(*table) for table in tables)}</div>"
