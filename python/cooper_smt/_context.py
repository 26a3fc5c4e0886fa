"""Contexts, and the jobs that they do."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, cast

from ._errors import ArgumentError, CooperError, SortError
from ._library import Handle, encode, ffi, lib, take_number, take_text
from ._responses import elements, pairs
from ._signals import interruptibly

if TYPE_CHECKING:
    from ._z3 import Translator


class Z3Expression(Protocol):
    """An expression of z3py, which need not be installed."""

    def sexpr(self) -> Any: ...


Term = str | Z3Expression
"""SMT-LIB text, or an expression of z3py."""
Variables = Term | Iterable[Term]
"""Symbols or z3py constants. In one string, symbols are separated by spaces or commas."""
F = TypeVar("F", bound=Term)
"""A result is of the same kind as the formula: text for text, and z3py for z3py."""
T = TypeVar("T")


class Context:
    """Declarations, assertions and options that last from call to call.

    `timeout` is in seconds for each call, and `memory` in MiB. A `classic` result has only and, or, not, comparisons
    and `(= (mod t k) 0)`. Under `strict`, a symbol that is not declared is an error.

    Threads may share a context, and take turns on it. A call releases the GIL.
    """

    def __init__(
        self, *, timeout: float | None = None, memory: int | None = None, classic: bool = False, strict: bool = False
    ) -> None:
        self._handle = Handle(lib.cooper_ctx_new(), lib.cooper_ctx_free)
        self._translator: Translator | None = None
        self.set_timeout(timeout)
        self._set_option("output", "classic" if classic else "compact")
        self._set_option("strict", "true" if strict else "false")
        if memory is not None:
            self._set_option("memory", str(memory))

    def __enter__(self) -> Context:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees the context now, or as soon as a call in progress ends."""
        self._handle.close()

    def set_timeout(self, seconds: float | None) -> None:
        """Limits the time of each later call. None is no limit."""
        if seconds is not None and not seconds > 0:
            raise ArgumentError(f"the timeout must be a positive number of seconds or None, not {seconds}")
        self._set_option("timeout", "0" if seconds is None or seconds == math.inf else str(math.ceil(seconds * 1000)))

    def interrupt(self) -> None:
        """From another thread, makes the call in progress raise `InterruptError`. Later calls are not affected."""
        lib.cooper_interrupt(self._handle.pointer or ffi.NULL)

    # Assertions and checks

    def eval(self, script: str) -> str:
        """Runs SMT-LIB commands, and returns what they print. Those before an error keep their effect."""
        if self._translator:
            self._translator.yield_names_to(script)
        return self._run([], lambda ctx: _eval(ctx, script))

    def add(self, formula: Term, name: str | None = None) -> None:
        """Asserts `formula`. With a `name`, it can be in a core. The symbols of a text must be declared."""
        # Each line break ends a comment that the text may end with.
        start, end = ("(assert ", "\n)") if name is None else ("(assert (! ", f"\n:named |{name}|))")
        try:
            self._run([formula], lambda ctx, text: _eval(ctx, start + text + end))
        except CooperError as error:
            raise _counted_after(start, error) from None

    def push(self) -> None:
        """Opens a level of assertions and declarations."""
        self.eval("(push)")

    def pop(self) -> None:
        """Forgets the last level."""
        self.eval("(pop)")

    @contextmanager
    def scope(self) -> Iterator[None]:
        """What is asserted or declared inside this `with` statement is forgotten after it."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def check(self, formula: Term | None = None) -> bool:
        """Whether the assertions have a model, together with `formula`, which is not kept."""

        def work(ctx: Any, text: str | None = None) -> bool:
            return bool(take_number(lib.cooper_check(ctx, ffi.NULL if text is None else encode(text))))

        return self._run([] if formula is None else [formula], work)

    def value(self, term: F) -> F:
        """The value of `term` in the model of the last check."""
        start = "(get-value ("
        try:
            response = self._run([term], lambda ctx, text: _eval(ctx, f"{start}{text}\n))"))
        except CooperError as error:
            raise _counted_after(start, error) from None
        value = pairs(response)[0][1]
        return cast(F, value if isinstance(term, str) else self._z3(term).read_value(value, term))

    def core(self) -> list[str]:
        """After a check that found no model, the names of assertions that are to blame."""
        return [name.strip("|") for name in elements(self.eval("(get-unsat-core)"))]

    # Removing variables

    def eliminate(self, formula: F, variables: Variables = ()) -> F:
        """A formula without quantifiers that is equivalent to `exists variables. formula`. Assertions play no part."""
        return self._like(formula, self._remove(lib.cooper_eliminate, formula, variables))

    def reduce(self, formula: F, variables: Variables = ()) -> F:
        """Like `eliminate`, but a variable that is stuck under a read or a function keeps its quantifier."""
        return self._like(formula, self._remove(lib.cooper_reduce, formula, variables))

    def cover(self, formula: F, variables: Variables = ()) -> F:
        """A formula without `variables` that follows from `formula`. Over equality and functions, the strongest."""
        return self._like(formula, self._remove(lib.cooper_cover, formula, variables))

    def project(self, formula: F, variables: Variables = ()) -> F:
        """A cube that implies `exists variables. formula` and holds in a model of it and the assertions, or false."""
        return self._like(formula, self._remove(lib.cooper_project, formula, variables))

    def cubes(self, formula: F, variables: Variables = ()) -> list[F]:
        """What `eliminate` gives, as conjunctions of literals whose union it is. The last model is forgotten."""

        def work(ctx: Any, text: str, *names: str) -> list[str]:
            # The level ends the declarations that reading a term makes.
            take_number(lib.cooper_push(ctx))
            try:
                return _cubes(ctx, text, " ".join(names))
            finally:
                lib.cooper_pop(ctx)

        return [self._like(formula, cube) for cube in self._run([formula, *self._listed(variables)], work)]

    def simplify(self, formula: F) -> F:
        """A smaller formula without quantifiers that is equivalent to `formula`, given the assertions."""
        result = self._run([formula], lambda ctx, text: take_text(lib.cooper_simplify(ctx, encode(text))))
        return self._like(formula, result)

    # Evidence

    def witness(self, formula: F, variables: Variables) -> list[tuple[F, F]]:
        """Each variable with a term. Wherever the result of `eliminate` holds, `formula` holds at these terms.

        In text, a term may use the variables before it. In z3py none does, so `z3.substitute` takes the pairs.
        """
        if not (listed := self._listed(variables)):
            return []
        found: Any = pairs(self._remove(lib.cooper_witness, formula, listed))
        return cast(list[tuple[F, F]], found if isinstance(formula, str) else self._z3(formula).read_witness(found))

    def prove(self, clauses: str) -> str:
        """The SZS status of TPTP cnf `clauses`, and a refutation if there is one. Without a timeout it may not end."""
        return self._run([], lambda ctx: take_text(lib.cooper_prove(ctx, encode(clauses))))

    def interpolate(self, a: F, b: F) -> F:
        """A small formula over the symbols that `a` and `b` share, which `a` implies and which contradicts `b`."""
        result = self._run([a, b], lambda ctx, x, y: take_text(lib.cooper_interpolate(ctx, encode(x), encode(y))))
        return self._like(a, result)

    def _set_option(self, name: str, value: str) -> None:
        with self._handle.locked() as ctx:
            _set_option(ctx, name, value)

    def _remove(self, function: Any, formula: Term, variables: Variables) -> str:
        def work(ctx: Any, text: str, *names: str) -> str:
            return take_text(function(ctx, encode(text), encode(" ".join(names))))

        return self._run([formula, *self._listed(variables)], work)

    def _listed(self, variables: Variables) -> list[Any]:
        listed = [variables] if isinstance(variables, str) or _is_z3(variables) else list(cast(Any, variables))
        for variable in filter(_is_z3, listed):
            self._z3(variable).check_variable(variable)
        return listed

    def _run(self, terms: list[Any], work: Callable[..., T]) -> T:
        """The result of `work` on the C context and the text of each of `terms`. Ctrl+C stops it."""
        declarations: dict[str, bool] = {}
        texts = [term if isinstance(term, str) else self._z3(term).write(term, declarations) for term in terms]
        is_translated = bool(terms) and not isinstance(terms[0], str)

        def call() -> T:
            with self._handle.locked() as ctx:
                if declarations:
                    self._declare(ctx, declarations)
                return work(ctx, *texts)

        try:
            return interruptibly(call, self.interrupt)
        except CooperError as error:
            # A place in a text that the caller has never seen is no help.
            raise type(error)(error.message) if is_translated else error from None

    def _declare(self, ctx: Any, declarations: dict[str, bool]) -> None:
        """Makes the declarations that z3py terms need. One that was made before is there, unless a pop has taken it."""
        assert self._translator
        for command, was_made in declarations.items():
            try:
                _eval(ctx, command)
            except SortError:
                if not was_made and not _has_constant(ctx, command):
                    raise
            self._translator.made.add(command)

    def _z3(self, expression: Any) -> Translator:
        if not _is_z3(expression):
            raise TypeError(f"expected SMT-LIB text or a z3py expression, found {type(expression).__name__}")
        if self._translator is None:
            from ._z3 import Translator

            self._translator = Translator(expression.ctx)
        return self._translator

    def _like(self, given: F, result: str) -> F:
        return cast(F, result if isinstance(given, str) else self._z3(given).read(result))


def _is_z3(value: object) -> bool:
    """Whoever has an expression of z3py has imported it."""
    z3 = sys.modules.get("z3")
    return z3 is not None and isinstance(value, z3.ExprRef)


def _eval(ctx: Any, script: str) -> str:
    return take_text(lib.cooper_eval(ctx, encode(script)))


def _cubes(ctx: Any, formula: str, variables: str) -> list[str]:
    body = _take_term(lib.cooper_term_print, ctx, lib.cooper_term_parse(ctx, encode(formula)))
    result = take_text(lib.cooper_eliminate(ctx, encode(body), encode(variables)))
    term, count = take_number(lib.cooper_term_parse(ctx, encode(result))), ffi.new("int *")
    array = lib.cooper_term_cubes(ctx, term, count)
    try:
        take_number(lib.cooper_last_error_code())
        return [take_text(lib.cooper_term_print(ctx, array[i])) for i in range(count[0])]
    finally:
        lib.cooper_term_release_all(ctx, array, count[0])
        lib.cooper_term_release(ctx, term)
        lib.cooper_free(array)


def _has_constant(ctx: Any, declaration: str) -> bool:
    """Whether `declaration` is of a constant, and `ctx` has one of that name and sort."""
    parts = re.fullmatch(r"\(declare-fun (\|.*?\|) \(\) (.*)\)", declaration, re.DOTALL)
    if not parts or (term := lib.cooper_term_parse(ctx, encode(parts[1]))) < 0:
        return False
    return _take_term(lib.cooper_term_sort, ctx, term).replace("|", "") == parts[2].replace("|", "")


def _take_term(describe: Any, ctx: Any, term: int) -> str:
    """The text that the C function `describe` gives for `term`, which is then released."""
    try:
        return take_text(describe(ctx, take_number(term)))
    finally:
        lib.cooper_term_release(ctx, term)


def _set_option(ctx: Any, name: str, value: str) -> None:
    take_number(lib.cooper_set_option(ctx, encode(name), encode(value)))


def _counted_after(start: str, error: CooperError) -> CooperError:
    """`error`, placed in the caller's text, which came after `start`."""
    if error.line != 1 or error.column is None:
        return error
    column = error.column - len(start)
    return type(error)(error.message, 1, column) if column > 0 else type(error)(error.message)
