"""The package on z3py expressions. Z3 is the oracle."""

import random
from fractions import Fraction

import cooper_smt
import pytest
import z3
from cooper_smt import Context, eliminate

x, y, z = z3.Ints("x y z")
p, q = z3.Bools("p q")


def assert_same(a, b):
    solver = z3.Solver(ctx=a.ctx)
    solver.add(a != b)
    assert solver.check() == z3.unsat, (a, b)


def random_term(rng, depth):
    if depth == 0:
        return rng.choice([x, y, z, z3.IntVal(rng.randint(-5, 5))])
    a, b, k = random_term(rng, depth - 1), random_term(rng, depth - 1), rng.choice([-3, 2, 3])
    return rng.choice([a + b, a - b, -a, k * a, a / k, a % k, z3.Abs(a), z3.If(p, a, b), z3.Sum([a]), a + a])


def random_formula(rng, depth):
    if depth == 0:
        a, b = random_term(rng, 1), random_term(rng, 1)
        return rng.choice([a < b, a <= b, a > b, a >= b, a == b, a != b, z3.Distinct(a, b, x), z3.Distinct(a), q])
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    some = [a, b, p][: rng.randint(0, 3)]
    connected = [z3.And(some), z3.Or(some), z3.Not(a), z3.Implies(a, b), z3.Xor(a, b), a == b, z3.If(a, b, z3.Not(b))]
    counted = [z3.AtMost(a, b, p, 1), z3.AtLeast(a, b, q, 2), z3.PbEq([(a, 2), (b, 3)], 3), z3.PbLe([(a, -2)], -1)]
    return rng.choice(connected + counted)


@pytest.mark.parametrize("seed", range(60))
def test_an_elimination_is_the_disjunction_over_all_values(seed):
    formula = random_formula(random.Random(seed), 2)
    cases = [z3.substitute(formula, (x, z3.IntVal(value))) for value in range(-2, 3)]
    assert_same(eliminate(z3.And(x >= -2, x <= 2, formula), [x]), z3.Or(cases))
    assert_same(eliminate(z3.ForAll([x], z3.Implies(z3.Abs(x) <= 2, formula))), z3.And(cases))


def test_bound_variables_keep_their_places():
    shared = x + y
    formula = z3.Exists([x, y], z3.And(shared > z, shared < 9, x == 2 * y, z3.ForAll([x], z3.Or(x < y, x > 0))))
    assert_same(eliminate(z3.And(formula, shared > 0, shared < 4)), z3.And(z < 6, shared > 0, shared < 4))


@pytest.mark.parametrize(
    "name", ["x'", "a b", "-1", "true", "let", "div", "a|b", "é", "a,b", "a[0]", "%0", "?1", "", 3]
)
def test_any_name_comes_back_as_it_was(name):
    odd = z3.Int(name)
    assert_same(eliminate(z3.And(x > 5, odd > x), x), odd >= 7)
    assert_same(eliminate(z3.And(odd > 5, y > odd), odd), y >= 7)


def test_one_name_may_have_two_sorts():
    assert_same(eliminate(z3.And(z3.Bool("x") == (x > y), x == 3), [x]), z3.Bool("x") == (y < 3))


def test_functions_and_declared_sorts():
    sort = z3.DeclareSort("a sort")
    (a, b), f = z3.Consts("a b", sort), z3.Function("f", sort, z3.IntSort())
    assert_same(eliminate(z3.And(f(a) < x, x < f(b)), [x]), f(a) + 2 <= f(b))
    context = Context()
    assert context.check(f(a) == f(b) - 1)
    assert context.value(f(a) - f(b)).as_long() == -1
    assert context.value(a).sort() == sort and not context.value(a).eq(context.value(b))


def test_sharing_and_depth_cost_little():
    term = y
    for _ in range(100):
        term = term + term
    for _ in range(3000):
        term = term + 1
    assert_same(eliminate(z3.And(x == term, x < z), [x]), 2**100 * y + 3000 < z)


def test_a_symbol_is_declared_again_after_a_pop_but_never_mistaken():
    context = Context()
    for _ in range(2):
        with context.scope():
            context.add(x > 0)
            assert not context.check(x < 0)
    context.eval("(declare-const x Bool)")
    with pytest.raises(cooper_smt.SortError, match="already declared"):
        context.check(x == y)


def test_a_constant_of_a_script_is_the_same_in_z3py():
    context = Context()
    context.eval("(declare-const x Int) (assert (= x 4))")
    assert context.check(y == x + 1) and context.value(y).as_long() == 5


def test_cubes_add_up_to_the_elimination():
    cubes = Context().cubes(z3.And(x > 5, z3.If(p, y > x, z == 2 * x)), [x])
    assert len(cubes) > 1 and "Or" not in str(cubes)
    assert_same(z3.Or(cubes), z3.If(p, y > 6, z3.And(z > 10, z % 2 == 0)))


def test_another_z3_context():
    ctx = z3.Context()
    u, v = z3.Ints("u v", ctx)
    assert_same(eliminate(z3.And(u > 5, v > u), [u]), v >= 7)
    with pytest.raises(cooper_smt.ArgumentError, match="one z3.Context"):
        eliminate(u > v, [x])


@pytest.mark.parametrize(
    "formula, variable, message",
    [
        (x * y > 0, x, "^non-linear term"),
        (x**2 > 0, x, "^unsupported operator"),
        (z3.RecFunction("r", z3.IntSort(), z3.BoolSort())(x), y, "^unsupported operator r"),
        (z3.BitVec("v", 8) > 0, x, "use an Int with bounds"),
        (x > 0, x + 1, "not a variable"),
        (x + 1, x, "^expected Bool"),
    ],
)
def test_what_cannot_be_done_is_refused(formula, variable, message):
    with pytest.raises(cooper_smt.CooperError, match=message):
        eliminate(formula, [variable])


def test_reals_and_mixed_arithmetic():
    r, s = z3.Reals("r s")
    assert_same(eliminate(z3.And(r > -0.5, r / 3 < s, 2 * r <= y), [r]), z3.And(6 * s > -1, y >= 0))
    assert_same(eliminate(z3.ToReal(x) == 2 * r, [x]), z3.IsInt(2 * r))
    context = Context()
    assert context.check(3 * r == -1) and context.value(r).as_fraction() == Fraction(-1, 3)


def test_arrays():
    old, new = z3.Consts("old new", z3.ArraySort(z3.IntSort(), z3.IntSort()))
    result = eliminate(z3.And(old[y] == 7, new == z3.Store(old, x, 0)), [old])
    assert_same(result, z3.And(new[x] == 0, z3.Or(x == y, new[y] == 7)))
    context, wanted = Context(), z3.Store(z3.K(z3.IntSort(), 3), 1, -4)
    assert context.check(new == wanted)
    assert_same(context.value(new), wanted)


def test_enumerations_and_mutually_recursive_datatypes():
    colour, (red, green, blue) = z3.EnumSort("Colour", ["red", "green", "blue"])
    a, b, c = z3.Consts("a b c", colour)
    assert_same(eliminate(z3.And(z3.Distinct(a, b, c), a == red), [a, b]), z3.Or(c == green, c == blue))
    tree, forest = z3.Datatype("Tree"), z3.Datatype("Forest")
    tree.declare("node", ("label", colour), ("children", forest))
    forest.declare("nil")
    forest.declare("cons", ("first", tree), ("rest", forest))
    tree, forest = z3.CreateDatatypes(tree, forest)
    t, f, context = z3.Const("t", tree), z3.Const("f", forest), Context()
    formula = z3.And(t == tree.node(blue, f), forest.is_cons(tree.children(t)))
    assert_same(context.eliminate(formula, [t]), forest.is_cons(f))
    assert context.check(formula)
    assert_same(z3.substitute(formula, (t, context.value(t)), (f, context.value(f))), z3.BoolVal(True))


def test_the_ways_with_a_stuck_variable():
    f, context = z3.Function("f", z3.IntSort(), z3.IntSort()), Context()
    formula = z3.And(x < z, z < y, f(x) > z)
    with pytest.raises(cooper_smt.UnsupportedError, match=r"\(f x\)"):
        context.eliminate(formula, [x, z])
    reduced = context.reduce(formula, [x, z])
    assert reduced.is_exists() and reduced.num_vars() == 1
    assert_same(z3.substitute_vars(reduced.body(), x), z3.And(x + 1 < y, x + 1 < f(x)))
    assert_same(context.cover(z3.And(f(x) == y, f(x) == z), [x]), y == z)


def test_the_formula_at_its_witness_is_the_elimination():
    r = z3.Real("r")
    formula = z3.And(y < 3 * x, x < r, 2 * r < z)
    witness = Context().witness(formula, [x, r, p])
    assert {str(variable) for variable, _ in witness} == {"x", "r", "p"}
    assert_same(z3.substitute(formula, *witness), 2 * (y / 3 + 1) < z)
    assert Context().witness("(= x (+ y 1))", "x") == [("x", "(+ y 1)")]


def test_an_interpolant():
    assert_same(Context().interpolate(y == 2 * x, y == 2 * z + 1), y % 2 == 0)
    with pytest.raises(cooper_smt.ArgumentError):
        Context().interpolate("(< x y)", "(< y z)")
