"""Exceptions and warnings, and the program's messages in Python's terms."""

import inspect
import re
import warnings

from . import _core


class Error(Exception):
    """The base of InputError and LimitError."""


class InputError(Error, ValueError):
    """A graph, a file, an option or a function of yours is wrong."""


class LimitError(Error, RuntimeError):
    """The memory limit, the time limit or a cancellation left no result."""


class Notice(UserWarning):
    """Something that you should know, such as a guess of the reader or budget left over."""


_OPTIONS = {
    name for command in ("solve", "evaluate", "compare") for name in _core.option_names(command)
}
_FLAGS = {"directed", "undirected", "reverse"}

# What a message may give after an option, told apart from the prose that may follow one too.
_VALUES = {
    "probability": r"(?:column|share):[^\s,]+|wc",
    "activity": r"column:[^\s,]+",
    "ends": r"\w+,\w+",
    "format": r"edges|adjlist|matrix",
    "labels": r"[^\s,;]+$",
    "header": r"yes|no",
    "size-line": r"yes\|no|yes|no",
    "model": r"ic|lt",
    "objective": r"activity|influence",
    "method": r"certified|sandwich",
}
_LITERALS = {"yes": "True", "no": "False", "yes|no": "True or False"}
_PHRASES = {
    "`actimax download`": "actimax.datasets()",
    "`actimax solve -o`": "solve(output=...)",
    "-o FILE writes the whole plan": ".plan has them all",
    "the same command": "the same call",
}
_OPTION = re.compile(
    r"(?<![^\s(])--(?:"
    + "|".join(rf"{name} (?:{values})(?!\w)" for name, values in _VALUES.items())
    + rf"|(?:{'|'.join(_OPTIONS - {'json'})})(?![\w-]))"
)


def _as_keyword(match: re.Match[str]) -> str:
    name, _, value = match[0][2:].partition(" ")
    keyword = name.replace("-", "_")
    if value:
        return f"{keyword}=" + _LITERALS.get(value, f'"{value}"')
    return f"{keyword}=True" if name in _FLAGS else f"`{keyword}`"


def in_python_terms(message: str) -> str:
    """Names keywords where the program names its options: --model ic becomes model="ic"."""
    for phrase, ours in _PHRASES.items():
        message = message.replace(phrase, ours)
    return _OPTION.sub(_as_keyword, message)


def from_program(kind: str, message: str) -> Exception:
    """For module.cpp. What is neither input nor a limit is a failure of the disk or the network."""
    made = {"input": InputError, "limit": LimitError, "failure": OSError}[kind]
    return made(in_python_terms(message))


def warn(notice: str) -> None:
    """Points at the line of the caller's code that led here."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(notice, Notice, stacklevel=level)
