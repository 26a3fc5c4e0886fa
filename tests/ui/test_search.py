"""The Solve and Prove tabs."""

import re

import pytest
from playwright.sync_api import expect
from test_every_tab import endless

SEVENTH = "(declare-const x Int) (assert (< 6 (* 7 x) 8))"


def test_a_model_is_shown_once_whether_or_not_the_script_asks(open_tab):
    tab = open_tab("solve")
    for questions in ["", "(check-sat) (exit)", "(check-sat) (get-model)"]:
        tab.run(SEVENTH + questions)
        expect(tab.verdict).to_have_text("sat")
        expect(tab.find("pre")).to_have_text(["( (define-fun x () Int 1) )"])


def test_unsat_shows_its_core(open_tab):
    tab = open_tab("solve")
    tab.button("Unsatisfiable core").click()
    expect(tab.verdict).to_have_text("unsat")
    expect(tab.find("pre")).to_have_text("(even odd)")


def test_answers_before_an_error_stay(open_tab):
    tab = open_tab("solve")
    tab.run(SEVENTH + "(check-sat)\n(assert y)")
    expect(tab.verdict).to_have_text("sat")
    expect(tab.error).to_contain_text("Line 2, column 9")


@pytest.mark.parametrize("address", ["3"], indirect=True)
def test_answers_before_the_time_limit_stay(open_tab):
    tab = open_tab("solve")
    tab.run(SEVENTH + "(check-sat)" + endless("solve") + "(check-sat)")
    expect(tab.verdict).to_have_text("sat")
    expect(tab.error).to_contain_text("time limit of 3 s")


def test_unsat_without_names_says_how_to_get_a_core(open_tab):
    tab = open_tab("solve")
    tab.run("(assert false)")
    expect(tab.find(".answer")).to_contain_text("To get a core, name the assertions: (assert (!")


def test_a_refutation_is_a_table_of_steps(open_tab):
    tab = open_tab("prove")
    tab.run("cnf(one, axiom, p(a)). cnf(two, axiom, ~p(X)).")
    expect(tab.verdict).to_have_text("Unsatisfiable")
    steps = tab.find(".inference")
    expect(steps.locator("code")).to_have_text(["p(a)", "~p(X0)", "$false"])
    expect(steps.first).to_contain_text("input one")
    expect(steps.last).to_contain_text("resolution c")


def test_saturation_says_that_there_is_a_model(open_tab):
    tab = open_tab("prove")
    tab.button("No proof").click()
    expect(tab.verdict).to_have_text("Satisfiable")


def test_an_interpolant_follows_its_verdict(open_tab):
    tab = open_tab("solve")
    tab.button("Interpolant").click()
    expect(tab.verdict).to_have_text("unsat")
    expect(tab.find(".part").last).to_contain_text(re.compile(r"get-interpolant A B\)\(>=? y \d\)"))
