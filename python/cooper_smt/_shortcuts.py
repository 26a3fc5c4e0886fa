"""The jobs that need no assertions, each on a context of its own."""

from ._context import Context, F, Variables


def eliminate(formula: F, variables: Variables = (), *, timeout: float | None = None, classic: bool = False) -> F:
    """A formula without quantifiers that is equivalent to `exists variables. formula`."""
    with Context(timeout=timeout, classic=classic) as context:
        return context.eliminate(formula, variables)


def simplify(formula: F, *, timeout: float | None = None) -> F:
    """A smaller formula without quantifiers that is equivalent to `formula`."""
    with Context(timeout=timeout) as context:
        return context.simplify(formula)
