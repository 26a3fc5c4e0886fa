"""Quantifier elimination and SMT solving, on SMT-LIB text or z3py expressions.

>>> eliminate("(and (> x 5) (> y x))", ["x"])
'(>= y 7)'
"""

from ._congruence import Congruence
from ._context import Context
from ._errors import (
    ArgumentError,
    CooperError,
    InternalError,
    InterruptError,
    LimitError,
    ParseError,
    SortError,
    TimeLimitError,
    UnsupportedError,
)
from ._library import version
from ._shortcuts import eliminate, simplify

__version__ = version()

__all__ = [
    "ArgumentError",
    "Congruence",
    "Context",
    "CooperError",
    "InternalError",
    "InterruptError",
    "LimitError",
    "ParseError",
    "SortError",
    "TimeLimitError",
    "UnsupportedError",
    "eliminate",
    "simplify",
]

# A traceback then names an exception as users import it.
for _error in [CooperError, *CooperError.__subclasses__(), TimeLimitError]:
    _error.__module__ = __name__
