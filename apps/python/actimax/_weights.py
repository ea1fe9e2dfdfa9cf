"""`probability` and `activity`: a rule of the program's, an attribute's name, or an array."""

import numbers
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np

from . import _core
from ._edges import Array, Edges, is_instance
from ._errors import InputError
from ._tables import are_named_ends

_WORDS = {"probability": ["wc", "trivalency"], "activity": []}
_PREFIXES = ("column:", "share:")


def is_array(value: object) -> bool:
    return not isinstance(value, str | numbers.Number) and getattr(value, "ndim", 1) != 0


def rule_of(option: str, value: Any) -> str:
    """As on the command line. An array is a column that bears the option's name."""
    if is_array(value):
        if not isinstance(value, Sized) or isinstance(value, Mapping | set | bytes):
            raise TypeError(
                f"`{option}` cannot be of type {type(value).__name__}; give a number, the name "
                "of an edge attribute or column, or an array with a value for each edge"
            )
        return f"column:{option}"
    if not isinstance(value, str):
        return str(float(value) if isinstance(value, numbers.Rational) and value % 1 else value)
    if not value or value in _WORDS["probability"] or value.startswith(_PREFIXES):
        return value
    try:
        float(value)
    except ValueError:
        return f"column:{value}"
    return value


def near_miss(option: str, value: object) -> str:
    """A hint, if what was taken for a name may be one of the program's words."""
    return _core.suggestion(value, _WORDS[option]) if isinstance(value, str) else ""


def column_of(option: str, value: Any, edges: Edges) -> tuple[str, Array] | None:
    """The name and the values that the option's rule uses, if it uses any."""
    rule = rule_of(option, value)
    # The library words the refusal of shares as strengths.
    if not rule.startswith(_PREFIXES if option == "probability" else "column:"):
        return None
    name = rule.partition(":")[2]
    values = value if is_array(value) else edges.values(name)
    if values is None:
        names = list(edges.names())
        hint = _core.suggestion(name, names) or near_miss(option, name)
        remedy = f"choose among {', '.join(names)}" if names else "give a number or an array"
        raise InputError(
            f"{edges.arcs.source}: `{option}` asks for {name!r}, but the edges have no such "
            f"attribute or column{hint}; {remedy}",
            options=[option],
        )
    if is_instance(value, "pandas", "Series"):
        values = _by_index(option, value, edges)
    if is_array(value) and edges.kept is not None and len(values) == len(edges.kept):
        values = np.asarray(values)[edges.kept]
    return name, _as_floats(option if is_array(value) else name, values, edges)


def _by_index(option: str, series: Any, edges: Edges) -> Any:
    """Its values in the order of the edges, or of a data frame's rows."""
    index, rows = series.index, edges.index
    if rows is not None and index.names == rows.names and index.equals(rows):
        return series
    if len(index) > 0 and all(isinstance(key, tuple) and len(key) == 2 for key in index):
        return _by_ends(option, series, edges)
    if rows is not None and index.is_unique and rows.is_unique and rows.isin(index).all():
        return series.reindex(rows)
    if rows is not None or index.name is not None or index.tolist() != list(range(len(index))):
        raise _unmatched(option, edges, "names neither the table's rows nor (tail, head) pairs")
    if not edges.keeps_order:
        edges.notices.append(
            f"{edges.arcs.source}: `{option}` was taken in the order of its edges, which may not "
            "be that of the Series; give it an index of (tail, head), or pass its .to_numpy()"
        )
    return series


def _by_ends(option: str, series: Any, edges: Edges) -> Any:
    arcs, keys, names = edges.arcs, series.index.tolist(), list(series.index.names)
    if (
        len(names) == 2
        and names != list(edges.end_names)
        and (names[::-1] == list(edges.end_names) or are_named_ends(str(names[1]), str(names[0])))
    ):
        keys = [key[::-1] for key in keys]
    ids = zip(arcs.tails.tolist(), arcs.heads.tolist(), strict=True)
    pairs = list(ids if arcs.nodes is None else ((arcs.nodes[u], arcs.nodes[v]) for u, v in ids))
    if keys == pairs:
        return series
    place_of = {key: place for place, key in enumerate(keys)}
    if len(place_of) < len(keys) or len(set(pairs)) < len(pairs):
        raise _unmatched(option, edges, "cannot tell repeated edges apart")
    if edges.directed is False:
        place_of = {key[::-1]: place for key, place in place_of.items()} | place_of
    for pair in pairs:
        if pair not in place_of:
            raise _unmatched(option, edges, f"lacks the edge {pair!r}")
    return series.iloc[[place_of[pair] for pair in pairs]]


def _unmatched(option: str, edges: Edges, cause: str) -> InputError:
    return InputError(
        f"{edges.arcs.source}: the index of `{option}` {cause}; correct it, or pass its "
        ".to_numpy() if the values are in the order of the edges",
        options=[option],
    )


def _as_floats(name: str, values: Any, edges: Edges) -> Array:
    arcs = edges.arcs
    shape = getattr(values, "shape", (len(values),))
    if tuple(shape) != arcs.tails.shape:
        raise InputError(
            f"{arcs.source}: `{name}` has the shape {tuple(shape)}, but there are "
            f"{len(arcs.tails)} edges; give one value for each",
            options=[name],
        )
    if np.ma.is_masked(values):
        values = values.tolist()
    try:
        plain = np.asarray(values)
        if plain.dtype.kind in "biuf" and plain.ndim == 1:
            return plain
    except ValueError:
        pass
    floats = np.empty(len(values))
    for arc, value in enumerate(values):
        try:
            if isinstance(value, complex | np.datetime64 | np.timedelta64):
                raise TypeError
            floats[arc] = float(value)
        except (TypeError, ValueError, OverflowError):
            fault = "is missing" if value is None else f"is {value!r:.60}"
            raise InputError(
                f"{arcs.source}, {arcs.describe(arc)}: its {name} {fault}; give every edge a number"
            ) from None
    return floats
