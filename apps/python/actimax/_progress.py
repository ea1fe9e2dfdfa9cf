"""One line of progress, on a terminal or in a notebook, that leaves nothing behind."""

import os
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from html import escape

_ERASE_LINE = "\r\x1b[K"

# Of several calls at once, the first that has progress to show gets the line.
_line_in_use = threading.Lock()


def _on_terminal(text: str) -> None:
    sys.stderr.write(_ERASE_LINE + text[: shutil.get_terminal_size().columns - 1])
    sys.stderr.flush()


def _in_notebook() -> Callable[[str], None]:
    display = sys.modules["IPython.display"]
    handle = display.display({"text/plain": ""}, raw=True, display_id=True)

    def draw(text: str) -> None:
        markup = f"<pre>{escape(text)}</pre>" if text else ""
        handle.update({"text/plain": text, "text/html": markup}, raw=True)

    return draw


def _find_screen() -> Callable[[str], None] | None:
    processes = sys.modules.get("multiprocessing")
    if processes is not None and processes.parent_process() is not None:
        return None
    if "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel"):
        return _in_notebook()
    with suppress(AttributeError, ValueError):  # Standard error may be missing or closed.
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            return _on_terminal
    return None


class ProgressLine:
    def __init__(self, *, wanted: bool) -> None:
        self._wanted = wanted
        self._has_line = False
        self._draw: Callable[[str], None] | None = None
        self._shown = ""

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.wipe()
        finally:
            if self._has_line:
                _line_in_use.release()

    def show(self, text: str) -> None:
        if text and self._wanted and not self._has_line and _line_in_use.acquire(blocking=False):
            self._has_line = True
            self._draw = _find_screen()
        if self._draw is not None and text != self._shown:
            self._shown = text
            with suppress(OSError):  # A terminal that has gone is no reason to lose a solve.
                self._draw(text)

    def wipe(self) -> None:
        self.show("")
