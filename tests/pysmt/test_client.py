"""Drives `cooper solve` through pySMT's wrapper for any SMT-LIB solver. COOPER is the path of the program."""

import os

import pytest
from pysmt.logics import QF_AUFLIA
from pysmt.shortcuts import (
    GE,
    LE,
    LT,
    And,
    Equals,
    Function,
    Iff,
    Int,
    Ite,
    Not,
    NotEquals,
    Plus,
    Select,
    Store,
    Symbol,
    Times,
    reset_env,
)
from pysmt.typing import BOOL, INT, ArrayType, FunctionType


@pytest.fixture
def solver():
    factory = reset_env().factory
    factory.add_generic_solver("cooper", [os.environ["COOPER"], "solve"], [QF_AUFLIA])
    with factory.Solver(name="cooper", logic=QF_AUFLIA) as instance:
        yield instance


def test_a_model_satisfies_the_formula(solver):
    x, y, p = Symbol("x", INT), Symbol("y", INT), Symbol("p", BOOL)
    formula = And(Equals(Plus(Times(Int(3), x), Times(Int(5), y)), Int(-7)), LT(y, Int(-10)), Iff(p, LT(y, x)))
    solver.add_assertion(formula)
    assert solver.solve()
    assert solver.get_model().get_py_value(formula) is True


def test_pop_withdraws_assertions(solver):
    x = Symbol("x", INT)
    solver.add_assertion(And(LE(Int(0), x), LE(x, Int(3))))
    solver.push()
    solver.add_assertion(Equals(Times(Int(2), x), Int(8)))
    assert not solver.solve()
    solver.pop()
    solver.add_assertion(GE(x, Int(3)))
    assert solver.solve()
    assert solver.get_py_value(x) == 3


def test_blocking_each_model_enumerates_them_all(solver):
    x, y = Symbol("x", INT), Symbol("y", INT)
    solver.add_assertion(And(GE(x, Int(0)), GE(y, Int(0)), Equals(Plus(x, Times(Int(3), y)), Int(7))))
    found = set()
    while solver.solve():
        values = solver.get_py_value(x), solver.get_py_value(y)
        # pySMT reads a value up to its last parenthesis, and would take the rest of that line for the next response.
        solver.solver_stdout.readline()
        found.add(values)
        solver.add_assertion(Not(And(Equals(x, Int(values[0])), Equals(y, Int(values[1])))))
    assert found == {(7, 0), (4, 1), (1, 2)}


def test_functions_combine_with_arithmetic(solver):
    x, y, f = Symbol("x", INT), Symbol("y", INT), Symbol("f", FunctionType(INT, [INT]))
    solver.add_assertion(And(LE(x, y), NotEquals(Function(f, [x]), Function(f, [y]))))
    assert solver.is_sat(LT(x, y))
    assert solver.is_unsat(LE(y, x))


def test_bounded_model_checking_finds_the_first_bad_step(solver):
    states = [Symbol(f"counter{step}", INT) for step in range(10)]
    solver.add_assertion(Equals(states[0], Int(0)))
    reached = []
    for now, then in zip(states, states[1:], strict=False):
        solver.add_assertion(Equals(then, Ite(LT(now, Int(10)), Plus(now, Int(3)), Plus(now, Int(-7)))))
        reached.append(solver.is_sat(Equals(then, Int(11))))
    assert reached.index(True) == 6


def test_the_value_of_an_array_has_its_contents(solver):
    a, i = Symbol("a", ArrayType(INT, INT)), Symbol("i", INT)
    solver.add_assertion(And(Equals(i, Int(2)), Equals(Select(a, i), Int(7)), Equals(a, Store(a, Int(5), Int(-1)))))
    assert solver.solve()
    value = solver.get_value(a)
    assert [Select(value, Int(index)).simplify() for index in (2, 5)] == [Int(7), Int(-1)]
