"""The Eliminate tab. Plots are compared with a search for the eliminated variable."""

import re

import pytest
from playwright.sync_api import expect


@pytest.fixture
def tab(open_tab):
    return open_tab("eliminate")


def points(tab):
    titles = tab.find(".plot .holds title").all_text_contents()
    return {tuple(int(number) for number in re.findall(r"= (-?\d+)", title)) for title in titles}


def test_the_result_has_both_notations_a_size_and_a_time(tab):
    tab.run("(and (> x 5) (> y x))", variables="x")
    expect(tab.find(".smtlib")).to_have_text("(>= y 7)")
    expect(tab.find(".math")).to_have_text("y ≥ 7")
    expect(tab.find(".facts")).to_have_text(re.compile(r"size 1 · [\d.]+ m?s"))
    assert points(tab) == {(y,) for y in range(7, 11)}


def test_both_forms_plot_the_points_that_have_a_witness(tab):
    window = range(-10, 11)
    expected = {(y, z) for y in window for z in window if any(y <= 3 * x and 2 * x <= z for x in window)}
    tab.run("(and (<= y (* 3 x)) (<= (* 2 x) z))", variables="x")
    assert points(tab) == expected
    tab.find("[name=style]").select_option("classic")
    tab.settle()
    expect(tab.find(".smtlib")).not_to_contain_text("div")
    assert points(tab) == expected


def test_the_plot_finds_a_far_border_and_is_exact_there(tab):
    far = 10**30
    tab.run(f"(and (= y (* 3 x)) (> y {far}))", variables="x")
    assert points(tab) and all(y > far and y % 3 == 0 for (y,) in points(tab))
    centre = tab.section.get_by_label("Centre y")
    centre.fill(str(far))
    centre.press("Tab")
    tab.section.get_by_label("Range").select_option("20")
    tab.settle()
    assert points(tab) == {(y,) for y in range(far + 1, far + 21) if y % 3 == 0}


@pytest.mark.parametrize("formula", ["(< a b x c)", "(< (f y) x 3)", "(and p (< y x 3))", "(< x 3)"])
def test_only_one_or_two_integers_are_plotted(tab, formula):
    tab.run(formula, variables="x")
    expect(tab.find(".smtlib")).to_be_visible()
    expect(tab.find(".plot")).to_have_count(0)


def test_the_steps_come_on_request(tab):
    tab.run("(< y (* 2 x) z)", variables="x")
    expect(tab.find(".step")).to_have_count(0)
    tab.section.get_by_label("Textbook steps").check()
    expect(tab.find(".step h3")).to_contain_text(["normal form", "minus infinity", "boundary points", "disjunction"])


def test_a_script_has_a_result_for_each_question(tab):
    tab.run("(declare-const y Int) (get-qe (exists ((x Int)) (< 5 x y))) (get-qe (< y y))", variables="")
    expect(tab.find(".smtlib")).to_have_text(["(>= y 7)", "false"])


def test_bad_variables_are_blamed_on_their_field(tab):
    tab.run("(< x y)", variables="(x")
    expect(tab.error).to_contain_text("variables")
    expect(tab.find("[name=variables]")).to_have_attribute("aria-invalid", "true")
    expect(tab.find(".options .error")).to_be_visible()
    tab.run("(< x (f y))", variables="f")
    expect(tab.find(".options .error")).to_contain_text("it is a function")
    tab.run("(< x", variables="x")
    expect(tab.find("[data-editor] .error")).to_be_visible()
    expect(tab.find("[name=variables]")).not_to_have_attribute("aria-invalid", "true")


def test_a_bad_centre_is_blamed_on_its_field(tab):
    centre = tab.section.get_by_label("Centre y")
    centre.fill("1.5")
    centre.press("Tab")
    expect(tab.find(".window .error")).to_contain_text("integer")
    expect(centre).to_have_attribute("aria-invalid", "true")


def test_a_file_does_not_inherit_the_variables_of_an_example(tab):
    expect(tab.find(".removed code")).to_have_text("x")
    script = b"(declare-const x Int) (assert (exists ((k Int)) (< 5 k x)))"
    tab.find("[type=file]").set_input_files({"name": "p.smt2", "mimeType": "", "buffer": script})
    expect(tab.find(".smtlib")).to_have_text("(>= x 7)")
    expect(tab.find("[name=variables]")).to_have_value("")
    expect(tab.find(".removed")).to_have_count(0)


def test_a_mistyped_variable_gets_a_note(tab):
    tab.run("(< 5 x y)", variables="x, xx")
    expect(tab.find(".warning")).to_have_text("xx does not occur in the input.")
    expect(tab.find(".removed code")).to_have_text("x")
    tab.run("(< 5 x y)", variables="x")
    expect(tab.find(".warning")).to_have_count(0)


def test_results_before_an_error_stay(tab):
    tab.run("(declare-const y Int) (get-qe (exists ((x Int)) (< 5 x y))) (get-qe why)", variables="")
    expect(tab.find(".plot svg")).to_be_visible()
    expect(tab.find(".smtlib")).to_have_text("(>= y 7)")
    expect(tab.error).to_contain_text("why is not declared")
    expect(tab.status).to_have_text("Failed")


def test_each_way_does_its_own_with_a_stuck_variable(tab):
    tab.run("(and (< 5 i n) (> (a i) 0))", variables="i")
    expect(tab.error).to_contain_text("(a i)")
    for way, result in [("reduce", "^∃i"), ("project", r"a\(\d+\)"), ("cover", "^n ≥ 7$")]:
        tab.find("[name=way]").select_option(way)
        expect(tab.find(".math")).to_have_text(re.compile(result))
    tab.button("Between").click()
    expect(tab.find("[name=way]")).to_have_value("eliminate")


def test_the_witness_comes_on_request(tab):
    tab.run("(and (= x (+ y 1)) (> x 3))", variables="x")
    expect(tab.find(".witness")).to_have_count(0)
    tab.section.get_by_label("Witness").check()
    expect(tab.find(".witness")).to_have_text("((x (+ y 1)))")
