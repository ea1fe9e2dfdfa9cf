"""Reads the columns of polars, pyarrow and any other table that offers Arrow's C stream."""

import ctypes
import weakref
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_int64, c_void_p
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ._edges import Array
from ._errors import InputError

_NUMBERS = {"c": "i1", "s": "i2", "i": "i4", "l": "i8", "C": "u1", "S": "u2", "I": "u4", "L": "u8"}
_NUMBERS |= {"e": "f2", "f": "f4", "g": "f8"}
_UNITS = {"D": "D", "s": "s", "m": "ms", "u": "us", "n": "ns"}
# A string's view has 16 bytes: its length, and then the string itself if it is no longer than this.
_LONGEST_INLINE = 12

_Release = CFUNCTYPE(None, c_void_p)
_Get = CFUNCTYPE(c_int, c_void_p, c_void_p)


class _Schema(ctypes.Structure):
    pass


class _Chunk(ctypes.Structure):
    pass


class _Stream(ctypes.Structure):
    _fields_ = (
        ("get_schema", _Get),
        ("get_next", _Get),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
        ("release", _Release),
        ("private_data", c_void_p),
    )


_Schema._fields_ = (
    *((name, c_char_p) for name in ("format", "name", "metadata")),
    *((name, c_int64) for name in ("flags", "n_children")),
    ("children", POINTER(POINTER(_Schema))),
    ("dictionary", POINTER(_Schema)),
    ("release", _Release),
    ("private_data", c_void_p),
)
_Chunk._fields_ = (
    *((name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")),
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(_Chunk))),
    ("dictionary", POINTER(_Chunk)),
    ("release", _Release),
    ("private_data", c_void_p),
)


@dataclass
class UnreadArrowValue:
    """A list or the like. It has no hash, so it is refused as a node as it is as a number."""

    format: str


def _items(address: int | None, dtype: str, start: int, count: int) -> Array:
    """A view, which lasts as long as its chunk."""
    size = np.dtype(dtype).itemsize
    if address is None or count == 0:
        return np.empty(0, dtype)
    memory = (ctypes.c_char * (count * size)).from_address(address + start * size)
    return np.frombuffer(memoryview(memory), dtype)


def _bits(address: int, start: int, count: int) -> Array:
    packed = _items(address, "u1", start // 8, (start % 8 + count + 7) // 8)
    return np.unpackbits(packed, bitorder="little")[start % 8 :][:count].astype(bool)


def _strings(chunk: _Chunk, form: str, start: int, count: int, valid: Array | slice) -> list[bytes]:
    if not form.startswith("v"):
        offsets = _items(chunk.buffers[1], "i4" if form.islower() else "i8", start, count + 1)
        data = _items(chunk.buffers[2], "u1", int(offsets[0]), int(offsets[-1] - offsets[0]))
        text, offsets = data.tobytes(), offsets - offsets[0]
        spans = zip(offsets[:-1][valid].tolist(), offsets[1:][valid].tolist(), strict=True)
        return [text[first:last] for first, last in spans]
    views = _items(chunk.buffers[1], "i4", 4 * start, 4 * count).reshape(count, 4)[valid]
    text, buffers = views.tobytes(), chunk.buffers
    return [
        text[16 * at + 4 : 16 * at + 4 + length]
        if length <= _LONGEST_INLINE
        else ctypes.string_at(buffers[2 + buffer] + offset, length)
        for at, (length, _, buffer, offset) in enumerate(views.tolist())
    ]


def _present(schema: _Schema, chunk: _Chunk, start: int, count: int, valid: Array | slice) -> Array:
    """The values of the `valid` rows."""
    form: str = schema.format.decode()
    values: list[Any]
    if form in _NUMBERS:
        numbers = _items(chunk.buffers[1], _NUMBERS[form], start, count)[valid]
        if not schema.dictionary:
            return numbers
        return _decoded(schema.dictionary[0], chunk.dictionary[0], 0, None)[numbers]
    if form == "b":
        return _bits(chunk.buffers[1], start, count)[valid]
    if form in ("u", "U", "vu", "z", "Z", "vz"):
        strings = _strings(chunk, form, start, count, valid)
        values = list(map(bytes.decode, strings)) if form[-1] in "uU" else strings
    elif form.startswith("d:"):
        _, scale, bits, *_ = (*form.split(","), "128")
        values = [
            Decimal(f"{int.from_bytes(raw, 'little', signed=True)}e{-int(scale)}")
            for raw in _items(chunk.buffers[1], f"V{int(bits) // 8}", start, count)[valid].tolist()
        ]
    elif form[:2] in ("td", "ts"):
        ticks = _items(chunk.buffers[1], "i4" if form == "tdD" else "i8", start, count)[valid]
        values = list(ticks.astype(f"datetime64[{_UNITS[form[2]]}]"))
    else:
        values = [UnreadArrowValue(form)] * len(np.empty(count, bool)[valid])
    return np.fromiter(values, object, len(values))


def _decoded(schema: _Schema, chunk: _Chunk, first: int, rows: int | None) -> Array:
    """So many rows from `first` on, or all, with None for null."""
    start, count = chunk.offset + first, chunk.length if rows is None else rows
    if schema.format == b"n" or count == 0:
        return np.full(count, None)
    # Unions and runs keep no bits for their nulls.
    has_bits = chunk.null_count != 0 and not schema.format.startswith((b"+u", b"+r"))
    valid = _bits(chunk.buffers[0], start, count) if has_bits and chunk.buffers[0] else None
    if valid is None or valid.all():
        return _present(schema, chunk, start, count, slice(None))
    values = np.full(count, None)
    values[valid] = _present(schema, chunk, start, count, valid)
    return values


def _release(parts: list[_Schema | _Chunk]) -> None:
    for part in parts:
        part.release(ctypes.addressof(part))


class ArrowTable:
    """Holds the stream's chunks, and decodes only the columns that are asked for."""

    def __init__(self, source: Any) -> None:
        capsule = source.__arrow_c_stream__()
        pointer_in = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        address = pointer_in(capsule, b"arrow_array_stream")
        stream = _Stream.from_address(address)
        parts: list[_Schema | _Chunk] = []
        weakref.finalize(self, _release, parts)

        def fetch(get: Any, part: _Schema | _Chunk) -> bool:
            if get(address, ctypes.addressof(part)) != 0:
                cause = (stream.get_last_error(address) or b"").decode(errors="replace")
                raise InputError(f"the Arrow table cannot be read: {cause}")
            parts.extend([part] if part.release else [])
            return bool(part.release)

        self._schema = _Schema()
        fetch(stream.get_schema, self._schema)
        self._chunks: list[_Chunk] = []
        while fetch(stream.get_next, chunk := _Chunk()):
            self._chunks.append(chunk)
        self.rows: int = sum(chunk.length for chunk in self._chunks)
        # A single column, such as a polars Series, has no children to name.
        self.is_table: bool = self._schema.format == b"+s"
        fields = self._schema.children[: self._schema.n_children] if self.is_table else []
        self.names: list[str] = [(field[0].name or b"").decode() for field in fields]

    def column(self, place: int, most: int | None) -> Array:
        """A copy of the first rows, or of all."""
        left = self.rows if most is None else most
        pieces = []
        for chunk in self._chunks:
            count = min(left, chunk.length)
            left -= count
            if count > 0 and self.is_table:
                field = self._schema.children[place][0]
                pieces.append(_decoded(field, chunk.children[place][0], chunk.offset, count))
            elif count > 0:
                pieces.append(_decoded(self._schema, chunk, 0, count))
        return np.concatenate(pieces or [np.empty(0)])
