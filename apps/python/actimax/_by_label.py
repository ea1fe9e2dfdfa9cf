"""The dicts in the results for a file, whose nodes are text."""

import inspect
import math
from typing import Any

from ._nodes import digits_of


class _ByLabel(dict[Any, Any]):
    """A dict with labels as its keys, in which 7 stands for "7"."""

    __slots__ = ()

    def _key(self, key: object) -> object:
        digits = digits_of(key)
        return digits if digits is not None and super().__contains__(digits) else key

    def __missing__(self, key: object) -> Any:
        if key in self:
            return self[self._key(key)]
        # pandas' `map` asks key by key only because this method exists, and expects a default.
        frame = inspect.currentframe()
        caller = frame.f_back.f_globals.get("__name__", "") if frame and frame.f_back else ""
        if caller.startswith("pandas."):
            return math.nan
        raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key))

    def __setitem__(self, key: object, value: object) -> None:
        super().__setitem__(self._key(key), value)

    def __delitem__(self, key: object) -> None:
        super().__delitem__(self._key(key))

    def get(self, key: object, default: Any = None, /) -> Any:
        return super().get(self._key(key), default)

    def pop(self, key: object, /, *default: Any) -> Any:
        return super().pop(self._key(key), *default)

    def copy(self) -> "_ByLabel":
        return _ByLabel(self)
