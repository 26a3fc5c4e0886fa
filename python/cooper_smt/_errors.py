"""The library's errors, as exceptions."""

from __future__ import annotations

import re


class CooperError(Exception):
    """A call failed. Its context can still be used."""

    code = 0
    """The COOPER_ERR code of the C interface."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message, line, column)
        self.message = message
        self.line = line
        """With `column`, the place in the text that is to blame, counted from 1."""
        self.column = column

    def __str__(self) -> str:
        return self.message if self.line is None else f"{self.line}:{self.column}: {self.message}"


class ParseError(CooperError):
    """The input is not well formed, or a command comes out of turn."""

    code = -1


class SortError(CooperError):
    """A term has the wrong sort, or a symbol the wrong number of arguments."""

    code = -2


class UnsupportedError(CooperError):
    """The input is outside what the library decides."""

    code = -3


class LimitError(CooperError):
    """A limit on time, memory or size was reached."""

    code = -4


class TimeLimitError(LimitError):
    """The timeout was reached."""


class InterruptError(CooperError):
    """`Context.interrupt` stopped the call."""

    code = -5


class ArgumentError(CooperError):
    """An argument is not valid, or the context is closed."""

    code = -6


class InternalError(CooperError):
    """A bug in the library. Later calls on the same context may fail too."""

    code = -7


def error_of(code: int, text: str) -> CooperError:
    """The exception for a code and a message of the C interface."""
    kinds = [ParseError, SortError, UnsupportedError, LimitError, InterruptError, ArgumentError]
    kind = next((kind for kind in kinds if kind.code == code), InternalError)
    if kind is LimitError and text.endswith("time limit reached"):
        kind = TimeLimitError
    if place := re.match(r"(\d+):(\d+): ", text):
        return kind(text[place.end() :], int(place[1]), int(place[2]))
    return kind(text)
