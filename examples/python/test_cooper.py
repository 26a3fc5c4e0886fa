"""The wrapper against the library that $COOPER_LIBRARY names."""

import doctest
import unittest

import cooper
from cooper import Code, Congruence, CooperError, Library


class Wrapper(unittest.TestCase):
    def setUp(self):
        self.library = Library()

    def assert_fails(self, code, words, function, *arguments):
        with self.assertRaisesRegex(CooperError, words) as caught:
            function(*arguments)
        self.assertEqual(caught.exception.code, code)

    def test_the_example_in_the_docstring(self):
        failed, attempted = doctest.testmod(cooper)
        self.assertEqual((failed, attempted), (0, 3))

    def test_each_form_of_result(self):
        self.assertEqual(self.library.eliminate("(< 5 x |é|)", "x"), "(>= |é| 7)")
        self.assertEqual(self.library.eliminate("(= y (* 3 x))", "x", classic=True), "(= (mod y 3) 0)")
        self.assertCountEqual(self.library.cubes("(or (< 5 x y) p)", "x"), ["p", "(>= y 7)"])
        self.assertEqual(self.library.cubes("(< x x)", "x"), [])

    def test_errors_carry_their_code_and_position(self):
        self.assert_fails(Code.UNSUPPORTED, "^1:6: non-linear", self.library.eliminate, "(< 0 (* x y))", "x")
        self.assert_fails(Code.SYNTAX, "^1:", self.library.cubes, "(< x", "x")
        self.assert_fails(Code.ARGUMENT, "NUL", self.library.eliminate, "p\0q")
        self.assert_fails(Code.SYNTAX, "^1:2: .*UTF-8", self.library.eliminate, "p\ud800")

    def test_congruence_in_scopes(self):
        with Congruence(self.library) as cc:
            cc.add("a = b; c = d")
            self.assertEqual(cc.explain("f(a)", "f(b)"), ["a=b"])
            with cc.scope():
                cc.add("f(a) != f(b)")
                self.assertFalse(cc.satisfiable())
            self.assert_fails(Code.SYNTAX, "^1:", cc.add, "f(a")
            self.assertTrue(cc.satisfiable())
            self.assertFalse(cc.equal("a", "c"))
        self.assert_fails(Code.ARGUMENT, "NULL", cc.satisfiable)
