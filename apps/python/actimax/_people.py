"""`people`, as the table that the program would read from a file."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._edges import Array, is_instance
from ._frames import Frame, frame_of


def people_table(people: Any, group_by: Any) -> tuple[Frame, Any]:
    """Also the column to group by, which one value for each node makes plain without `group_by`."""
    if frame := frame_of(people):
        return frame, group_by
    if is_instance(people, "networkx.classes.reportviews", "NodeDataView"):
        people = dict(people)
    is_series = is_instance(people, "pandas", "Series")
    if not is_series and not isinstance(people, Mapping):
        raise TypeError(
            f"`people` cannot be of type {type(people).__name__}; give a data frame, a dict by "
            "node or a file's path"
        )
    rows = list(people.items())
    if not any(isinstance(value, Mapping) for _, value in rows):
        own_name = people.name if is_series else None
        column = next(name for name in (own_name, group_by, "group") if name is not None)
        rows = [(node, {column: value}) for node, value in rows]
        group_by = column if group_by is None and column != "name" else group_by
    for node, value in rows:
        if not isinstance(value, Mapping):
            raise TypeError(f"`people` has {value!r:.60} for {node!r}, but dicts for others")
    # Any other attribute could be taken for the column of nodes.
    names = {"name", str(group_by).lower()}
    known = list(dict.fromkeys(key for _, row in rows for key in row))
    used = [key for key in known if str(key).lower() in names]
    if group_by is not None and str(group_by).lower() not in {str(key).lower() for key in used}:
        used = known  # The reader lists them in its refusal.
    columns = [_objects(node for node, _ in rows)]
    columns += [_objects(row.get(key) for _, row in rows) for key in used]
    return Frame("dict", len(rows), ["node", *used], lambda at, most: columns[at][:most]), group_by


def _objects(values: Iterable[Any]) -> Array:
    """NumPy would otherwise take tuples apart."""
    return np.fromiter(values, object)
