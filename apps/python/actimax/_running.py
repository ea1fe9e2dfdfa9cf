"""Runs a call on a thread of its own, so that the caller's is free for Ctrl-C and for progress."""

import functools
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any, ParamSpec, TypeVar

from . import _core
from ._errors import warn
from ._options import flag
from ._progress import ProgressLine

T = TypeVar("T")
P = ParamSpec("P")

# The program redraws its progress as often, and nobody notices such a delay after Ctrl-C.
_LOOK_SECONDS = 0.05


class Watch:
    """The clock, the notices, the progress and the cancellation of one call of the package."""

    def __init__(self, options: Mapping[str, Any], *, warns: bool = True) -> None:
        self.notices: list[str] = []
        self.needless: tuple[str, ...] = ()  # How the notices start that do not apply.
        self._warns = warns
        self._start = time.monotonic()
        self._progress = flag("progress", options.get("progress", True))
        self._cancel = options.get("cancel")
        if self._cancel is not None and not hasattr(self._cancel, "is_set"):
            raise TypeError(f"`cancel` cannot be {self._cancel!r}; give a threading.Event")

    def notice(self, text: str) -> None:
        if text.startswith(self.needless):
            return
        self.notices.append(text)
        if self._warns:
            warn(text)

    def run(self, call: _core.Call, work: Callable[[], T], *, is_result: bool = False) -> T:
        """Waits for `work`, which uses `call`. If its value `is_result`, Ctrl-C carries that."""
        future: Future[T] = Future()
        ended = threading.Event()

        def do_work() -> None:
            try:
                if future.set_running_or_notify_cancel():
                    future.set_result(work())
            except BaseException as error:
                future.set_exception(error)
            finally:
                ended.set()

        call.count_seconds(time.monotonic() - self._start)
        self._pass_on_cancel(call)
        thread = threading.Thread(target=do_work, name="actimax", daemon=False)
        try:
            thread.start()
            self._wait(call, ended)
            thread.join()
        except BaseException as error:
            call.cancel()
            if not future.cancel():
                failed = future.exception() is not None
                if isinstance(error, KeyboardInterrupt) and is_result and not failed:
                    error.result = future.result()  # type: ignore[attr-defined]
            raise
        return future.result()

    def _wait(self, call: _core.Call, ended: threading.Event) -> None:
        said = 0
        with ProgressLine(wanted=self._progress) as line:
            while True:
                done = ended.wait(_LOOK_SECONDS)
                for text in call.notices()[said:]:
                    line.wipe()
                    said += 1
                    self.notice(text)
                if done:
                    return
                self._pass_on_cancel(call)
                line.show(call.progress())

    def _pass_on_cancel(self, call: _core.Call) -> None:
        # Python's exit waits for the working thread, where it would not for a daemon.
        if threading.current_thread().daemon and not threading.main_thread().is_alive():
            raise SystemExit
        if self._cancel is not None and self._cancel.is_set():
            call.cancel()


def interruptible(function: Callable[P, T]) -> Callable[P, T]:
    """Gives a KeyboardInterrupt the `result` None if it came before there was one."""

    @functools.wraps(function)
    def wrapper(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return function(*arguments, **keywords)
        except KeyboardInterrupt as interrupt:
            vars(interrupt).setdefault("result", None)
            raise

    return wrapper
