"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of InputError and LimitError.

    Attributes:
        options: The keywords that the message names, each once and in its order.
    """

    def __init__(self, *args: object, options: Iterable[str] = ()) -> None:
        super().__init__(*args)
        self.options = tuple(dict.fromkeys(options))


class InputError(Error, ValueError):
    """A graph, a file, an option or a function of yours is wrong."""


class LimitError(Error, RuntimeError):
    """The memory limit, the time limit or a cancellation left no result."""


class Notice(UserWarning):
    """Something that you should know, such as a guess of the reader or budget left over."""


def from_program(kind: str, message: str, options: list[str]) -> Exception:
    """For module.cpp. What is neither input nor a limit is a failure of the disk or the network."""
    if kind == "failure":
        return OSError(message)
    return {"input": InputError, "limit": LimitError}[kind](message, options=options)


def warn(notice: str) -> None:
    """Points at the line of the caller's code that led here."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(notice, Notice, stacklevel=level)
