"""Cooper from Python, through ctypes: quantifier elimination and congruence closure.

>>> library = Library()
>>> library.eliminate("(and (> x 5) (> y x))", "x")
'(>= y 7)'
>>> with Congruence(library) as cc:
...     cc.add("f(a) = a")
...     cc.equal("f(f(a))", "a")
True
"""

from __future__ import annotations

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import POINTER, c_char_p, c_int, c_void_p
from enum import IntEnum
from typing import Any


class Code(IntEnum):
    """The COOPER_ERR codes."""

    SYNTAX = -1
    SORT = -2
    UNSUPPORTED = -3
    LIMIT = -4
    INTERRUPTED = -5
    ARGUMENT = -6
    INTERNAL = -7


class CooperError(Exception):
    """A call failed. The message starts with `line:column:` if the input is to blame."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code


# A string that we must free is a c_void_p, since ctypes copies a c_char_p and forgets its address.
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "cooper": (c_void_p, [c_char_p, c_char_p]),
    "cooperToStr": (c_void_p, [c_char_p, c_char_p]),
    "cooperToArray": (POINTER(c_void_p), [c_char_p, c_char_p, POINTER(c_int)]),
    "cooper_free": (None, [c_void_p]),
    "cooper_last_error": (c_char_p, []),
    "cooper_last_error_code": (c_int, []),
    "cooper_cc_new": (c_void_p, []),
    "cooper_cc_free": (None, [c_void_p]),
    "cooper_cc_term": (c_int, [c_void_p, c_char_p]),
    "cooper_cc_assert": (c_int, [c_void_p, c_char_p]),
    "cooper_cc_check": (c_int, [c_void_p]),
    "cooper_cc_equal": (c_int, [c_void_p, c_int, c_int]),
    "cooper_cc_explain": (c_void_p, [c_void_p, c_int, c_int]),
    "cooper_cc_push": (c_int, [c_void_p]),
    "cooper_cc_pop": (c_int, [c_void_p]),
}


def _encode(text: str) -> bytes:
    if "\0" in text:
        raise CooperError(Code.ARGUMENT, "the text contains NUL, which would end it in C")
    # The library refuses a lone surrogate, with its position.
    return text.encode(errors="surrogatepass")


class Library:
    """The shared library at `path`, or else at $COOPER_LIBRARY, or else the installed one."""

    def __init__(self, path: str | None = None) -> None:
        self.c = ctypes.CDLL(path or os.environ.get("COOPER_LIBRARY", "libcooper.so.0"))
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(self.c, name)
            function.restype, function.argtypes = result, arguments

    def eliminate(self, formula: str, variables: str = "", *, classic: bool = False) -> str:
        """A quantifier-free formula that is equivalent to `exists variables. formula`."""
        function = self.c.cooperToStr if classic else self.c.cooper
        return self.text(function(_encode(formula), _encode(variables)))

    def cubes(self, formula: str, variables: str = "") -> list[str]:
        """The same, as disjuncts that are each a conjunction of literals."""
        count = c_int()
        array = self.c.cooperToArray(_encode(formula), _encode(variables), ctypes.byref(count))
        if not array:
            raise self.error()
        cubes = [self.text(address) for address in array[: count.value]]
        self.c.cooper_free(array)
        return cubes

    def text(self, address: int | None) -> str:
        """The string that a C function returned, which is then freed."""
        if address is None:
            raise self.error()
        text = ctypes.string_at(address).decode()
        self.c.cooper_free(address)
        return text

    def number(self, result: int) -> int:
        """The int that a C function returned, unless it is an error code."""
        if result < 0:
            raise self.error()
        return result

    def error(self) -> CooperError:
        """Why this thread's last call failed."""
        return CooperError(Code(self.c.cooper_last_error_code()), self.c.cooper_last_error().decode())


class Congruence:
    """A conjunction of equalities and disequalities. Use it in a `with` statement, which frees it."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._c = library.c
        self._handle: int | None = self._c.cooper_cc_new()

    def __enter__(self) -> Congruence:
        return self

    def __exit__(self, *_: object) -> None:
        self._c.cooper_cc_free(self._handle)
        self._handle = None

    def add(self, literals: str) -> None:
        """Asserts literals, such as `f(a) = b; a != b`."""
        self._library.number(self._c.cooper_cc_assert(self._handle, _encode(literals)))

    def satisfiable(self) -> bool:
        """Whether the literals have a model."""
        return bool(self._library.number(self._c.cooper_cc_check(self._handle)))

    def equal(self, a: str, b: str) -> bool:
        """Whether the literals entail `a = b`."""
        return bool(self._library.number(self._c.cooper_cc_equal(self._handle, self._term(a), self._term(b))))

    def explain(self, a: str, b: str) -> list[str]:
        """The literals that entail `a = b`."""
        return self._library.text(self._c.cooper_cc_explain(self._handle, self._term(a), self._term(b))).splitlines()

    @contextmanager
    def scope(self) -> Iterator[None]:
        """What is asserted inside this `with` statement is forgotten after it."""
        self._library.number(self._c.cooper_cc_push(self._handle))
        try:
            yield
        finally:
            self._library.number(self._c.cooper_cc_pop(self._handle))

    def _term(self, term: str) -> int:
        return self._library.number(self._c.cooper_cc_term(self._handle, _encode(term)))
