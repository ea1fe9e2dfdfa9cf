"""The keywords that calls share, and their way to the program's own option parser."""

import inspect
import os
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]


class Running(TypedDict, total=False):
    seed: int | None
    threads: int | None
    max_memory: int | str | None
    time_limit: float | None
    progress: bool
    cancel: threading.Event | None


class Reading(TypedDict, total=False):
    probability: float | str | ArrayLike | None
    activity: float | str | ArrayLike | None
    directed: bool | None
    undirected: bool | None
    reverse: bool
    extra_nodes: Iterable[Hashable] | None
    format: str | None
    member: str | None
    ends: str | tuple[str | int, str | int] | None
    labels: str | None
    encoding: str | None
    header: bool | Literal["yes", "no"] | None
    size_line: bool | Literal["yes", "no"] | None


class GraphOptions(Reading, Running, total=False):
    pass


def check_keywords(function: Callable[..., Any], given: Iterable[str], known: type) -> None:
    """Raises as Python does for an unknown keyword, but names the one that may be meant."""
    parameters = inspect.signature(function).parameters
    names = [name for name in (*parameters, *known.__annotations__) if name != "options"]
    for name in given:
        if name not in known.__annotations__:
            hint = _core.suggestion(_OTHER_TOOLS_SAY.get(name, name), names)
            raise TypeError(
                f"{function.__name__}() got an unexpected keyword argument {name!r}{hint}"
            )


_OTHER_TOOLS_SAY = {
    "k": "budget",
    "p": "probability",
    "weight": "activity",
    "quiet": "progress",
    "verbose": "progress",
    "random_state": "seed",
    "n_jobs": "threads",
    "timeout": "time_limit",
}


def chosen(options: Mapping[str, Any], group: type) -> dict[str, Any]:
    """The options of one group that were given."""
    return {
        name: value
        for name, value in options.items()
        if name in group.__annotations__ and value is not None
    }


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"`{name}` cannot be {value!r}; give True or False")
    return bool(value)


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def encoded(name: str, value: Any) -> bytes:
    """An option's value as it would stand on the command line."""
    if isinstance(value, Fraction):
        value = float(value)
    try:
        text = os.fsencode(value if is_path(value) else str(value))
    except UnicodeError:
        text = b"\0"
    if b"\0" in text:
        raise InputError(
            f"`{name}` cannot be {value!r}; it holds a character that is not text", options=[name]
        )
    return text


def output_path(name: str, path: Path | None) -> str | None:
    """To Python, "-" is a file like any other."""
    if path is None:
        return None
    if not is_path(path) or not path:
        raise TypeError(f"`{name}` cannot be {path!r}; give the path of a file to write")
    return os.path.abspath("-") if os.fsdecode(path) == "-" else os.fsdecode(path)


def new_call(command: str, options: Mapping[str, Any]) -> _core.Call:
    """Has the program check the options. Those that are None keep its defaults."""
    return _core.Call(
        command,
        [
            (name.replace("_", "-"), encoded(name, value))
            for name, value in options.items()
            if value is not None and name not in ("progress", "cancel")
        ],
    )
