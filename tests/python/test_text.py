"""The package on SMT-LIB text: jobs, errors, limits, signals, threads and processes."""

import importlib.metadata
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import combinations
from pathlib import Path

import cooper_smt
import pytest
from cooper_smt import Congruence, Context


def pigeons():
    """A formula that no search finishes: 21 pigeons in 20 holes."""
    homes = [[f"p{pigeon}_{hole}" for hole in range(20)] for pigeon in range(21)]
    apart = [f"(not (and {x} {y}))" for a, b in combinations(homes, 2) for x, y in zip(a, b, strict=True)]
    return f"(and {' '.join(['(or ' + ' '.join(home) + ')' for home in homes] + apart)})"


def test_a_witness_lists_each_variable_after_those_that_it_uses():
    assert Context().witness("(and (< a x b) (= y (* 2 x)))", ["y", "x"]) == [("x", "(+ a 1)"), ("y", "(* 2 x)")]


def test_the_package_is_typed_and_has_the_librarys_version():
    assert (Path(cooper_smt.__file__).parent / "py.typed").exists()
    assert cooper_smt.__version__ == importlib.metadata.version("cooper-smt")


@pytest.mark.parametrize("variables", ["a, b", ["a", "b"], iter("ab")])
def test_variables_come_in_any_form(variables):
    assert cooper_smt.eliminate("(< 5 a b |é|)", variables) == "(>= |é| 8)"


def test_projections_add_up_to_the_elimination():
    context, formula, cubes = Context(), "(or (= y (* 2 x)) (< 5 x y))", []
    context.eval("(declare-const y Int)")
    with context.scope():
        while (cube := context.project(formula, "x")) != "false":
            cubes.append(cube)
            context.add(f"(not {cube}) ; a comment")
    assert not context.check(f"(xor (or {' '.join(cubes)}) (or (= (mod y 2) 0) (> y 6)))")


def test_an_interpolant_is_general():
    assert Context().interpolate("(and (= x 0) (= y 1))", "(>= x z y)") == "(< x y)"


def test_cubes_leave_no_declaration():
    context = Context()
    assert sorted(context.cubes("(and (< 5 x) (or (< x y) p))", "x")) == ["(>= y 7)", "p"]
    assert context.cubes("(and y (not y))") == []


def test_values_and_cores_keep_odd_names_whole():
    context = Context()
    context.eval("(declare-const |a) b| Int)")
    context.add("(= |a) b| (- 2))", name="the (only) one")
    assert context.check() and context.value("(+ |a) b| 1)") == "(- 1)"
    assert not context.check("(> |a) b| 0)") and context.core() == ["the (only) one"]


def test_the_prover():
    assert "SZS status Unsatisfiable" in Context().prove("cnf(a, axiom, p(a)). cnf(b, axiom, ~p(X)).")


def test_congruence_forgets_a_scope():
    closure = Congruence("a = b")
    with closure.scope():
        closure.add("f(a) != f(b); c = d")
        assert not closure.check() and sorted(closure.conflict()) == ["a=b", "f(a)!=f(b)"]
    assert closure.check() and closure.classes() == ["{a, b}"] and closure.dot().startswith("digraph")


@pytest.mark.parametrize(
    "job, kind, place",
    [
        (lambda c: c.eliminate("\n (and p"), cooper_smt.ParseError, (2, 2)),
        (lambda c: c.eliminate("(and p 1)"), cooper_smt.SortError, (1, 8)),
        (lambda c: c.add("(> y 0)"), cooper_smt.SortError, (1, 4)),
        (lambda c: c.check("(< 0 (* x y))"), cooper_smt.UnsupportedError, (1, 6)),
        (lambda c: c.eliminate("p\0"), cooper_smt.ArgumentError, (None, None)),
        (lambda c: c.set_timeout(0), cooper_smt.ArgumentError, (None, None)),
        (lambda c: Context(memory=-1), cooper_smt.ArgumentError, (None, None)),
        (lambda c: Context(strict=True).simplify("p"), cooper_smt.SortError, (1, 1)),
    ],
)
def test_an_error_has_its_kind_and_place_and_the_context_goes_on(job, kind, place):
    context = Context()
    with pytest.raises(kind) as caught:
        job(context)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.line, copy.column, str(copy)) == (kind, *place, str(caught.value))
    assert context.check()


def test_misuse_is_an_exception():
    with Context() as context, pytest.raises(TypeError, match="found int"):
        context.eliminate(3)
    context.interrupt()
    with pytest.raises(cooper_smt.ArgumentError, match="closed"):
        context.check()


def test_limits():
    with pytest.raises(cooper_smt.TimeLimitError):
        Context(timeout=0.0001).check(pigeons())
    with pytest.raises(cooper_smt.LimitError, match="memory limit of 1 MiB"):
        Context(memory=1).check(pigeons())


def test_ctrl_c_stops_a_call_and_the_context_goes_on():
    context, formula = Context(), pigeons()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)

    def to_process():
        os.kill(os.getpid(), signal.SIGINT)

    def to_another_thread():
        signal.pthread_kill(threading.get_ident(), signal.SIGINT)

    for delay, send in [(0, to_process), (0.001, to_process), (0.3, to_process), (0.3, to_another_thread)]:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay, send).start()
            context.check(formula)
        assert context.check("(< 0 x 2)") and context.value("x") == "1"
    signal.signal(signal.SIGINT, previous)


def test_another_thread_can_interrupt():
    context = Context()
    with ThreadPoolExecutor() as pool:
        call = pool.submit(context.check, pigeons())
        while not wait([call], timeout=0.01).done:
            context.interrupt()
    assert isinstance(call.exception(), cooper_smt.InterruptError)


def test_threads_share_a_context():
    context = Context()
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda k: context.eliminate(f"(< {k} x y)", "x"), range(200))
    assert list(results) == [f"(>= y {k + 2})" for k in range(200)]


def test_a_forked_child_has_its_own_worker():
    assert cooper_smt.simplify("(or p (not p))") == "true"
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cooper_smt.eliminate, ["(< 5 x y)", "x"]).get(60) == "(>= y 7)"


def test_text_needs_no_z3_and_works_at_exit():
    program = """import atexit, sys, cooper_smt
atexit.register(lambda: print(cooper_smt.eliminate("(< 5 x y)", "x"), "z3" in sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60) == "(>= y 7) False\n"
