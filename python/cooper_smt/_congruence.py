"""Congruence closure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._library import Handle, encode, lib, take_number, take_text


class Congruence:
    """A conjunction of equalities, disequalities, predicates and list literals, built and asked step by step.

    >>> closure = Congruence("f(a) = a")
    >>> closure.equal("f(f(a))", "a")
    True
    """

    def __init__(self, literals: str = "") -> None:
        self._handle = Handle(lib.cooper_cc_new(), lib.cooper_cc_free)
        if literals:
            self.add(literals)

    def add(self, literals: str) -> None:
        """Asserts literals in any notation, such as `f(a) = b; a != b`: all of them or, after an error, none."""
        with self._handle.locked() as cc:
            take_number(lib.cooper_cc_assert(cc, encode(literals)))

    def check(self) -> bool:
        """Whether the literals have a model."""
        with self._handle.locked() as cc:
            return bool(take_number(lib.cooper_cc_check(cc)))

    def equal(self, a: str, b: str) -> bool:
        """Whether the literals entail `a = b`. Contradictory ones entail everything."""
        with self._handle.locked() as cc:
            return bool(take_number(lib.cooper_cc_equal(cc, _term(cc, a), _term(cc, b))))

    def explain(self, a: str, b: str) -> list[str]:
        """Asserted literals that entail `a = b` by themselves."""
        with self._handle.locked() as cc:
            return take_text(lib.cooper_cc_explain(cc, _term(cc, a), _term(cc, b))).splitlines()

    def conflict(self) -> list[str]:
        """Asserted literals that contradict each other."""
        with self._handle.locked() as cc:
            return take_text(lib.cooper_cc_conflict(cc)).splitlines()

    def classes(self) -> list[str]:
        """The classes of the terms, each as `{a, f(a)}`."""
        with self._handle.locked() as cc:
            return take_text(lib.cooper_cc_classes(cc)).splitlines()

    def dot(self) -> str:
        """The term graph before and after closure, for Graphviz."""
        with self._handle.locked() as cc:
            return take_text(lib.cooper_cc_dot(cc))

    @contextmanager
    def scope(self) -> Iterator[None]:
        """What is asserted inside this `with` statement is forgotten after it."""
        with self._handle.locked() as cc:
            take_number(lib.cooper_cc_push(cc))
        try:
            yield
        finally:
            with self._handle.locked() as cc:
                take_number(lib.cooper_cc_pop(cc))


def _term(cc: Any, text: str) -> int:
    return take_number(lib.cooper_cc_term(cc, encode(text)))
