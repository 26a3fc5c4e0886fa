"""The C functions, and the conversion of their arguments and results."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ._errors import ArgumentError, CooperError, error_of

# maturin generates this module when it builds the wheel.
_native = import_module("._native", __package__)
ffi: Any = _native.ffi
lib: Any = _native.lib


def version() -> str:
    return _decode(lib.cooper_version())


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"expected text, found {type(text).__name__}")
    if "\0" in text:
        raise ArgumentError("the text contains NUL, which would end it in C")
    # The library refuses a lone surrogate, with its position.
    return text.encode(errors="surrogatepass")


def take_text(pointer: Any) -> str:
    """The string that a C function has just returned on this thread, which is then freed."""
    if not pointer:
        raise _last_error()
    try:
        return _decode(pointer)
    finally:
        lib.cooper_free(pointer)


def take_number(result: int) -> int:
    """The number that a C function has just returned on this thread, unless it is an error code."""
    if result < 0:
        raise _last_error()
    return result


def _decode(pointer: Any) -> str:
    return str(ffi.string(pointer), "utf-8")


def _last_error() -> CooperError:
    return error_of(lib.cooper_last_error_code(), _decode(lib.cooper_last_error()))


class Handle:
    """A handle of the C interface, which serves one thread at a time. It is freed when nothing refers to it."""

    def __init__(self, pointer: Any, free: Callable[[Any], None]) -> None:
        if not pointer:
            raise _last_error()
        self.pointer: Any = ffi.gc(pointer, free)
        """None once it is closed. Whoever holds a copy keeps the handle alive."""
        self._lock = threading.RLock()

    @contextmanager
    def locked(self) -> Iterator[Any]:
        """The pointer, for this thread alone."""
        with self._lock:
            if (pointer := self.pointer) is None:
                raise ArgumentError("the context is closed")
            yield pointer

    def close(self) -> None:
        self.pointer = None
