"""The plot of a result over the reals."""

import pytest
from playwright.sync_api import expect

REALS = "(declare-const u Real) (declare-const v Real) "
# Whether the shading covers a point of the window, which reaches from -10.5 to 10.5 in 360 units.
COVERS = """(path, points) =>
    points.map(([u, v]) => path.isPointInFill(new DOMPoint(180 + u * 360 / 21, 180 - v * 360 / 21)))"""


@pytest.fixture
def tab(open_tab):
    return open_tab("eliminate")


def test_a_triangle_is_shaded_with_its_open_side_dashed(tab):
    tab.run(REALS + "(and (>= u 0.0) (>= v 0.0) (< (+ u (* 2 v)) 7.5))", variables="")
    expect(tab.find(".plot .border.closed")).to_have_count(2)
    expect(tab.find(".plot .border.open")).to_have_count(1)
    expect(tab.find(".plot .dot.open")).to_have_count(2)
    points = [(u + 0.3, v + 0.2) for u in range(-10, 10) for v in range(-10, 10)]
    assert tab.find(".region").evaluate(COVERS, points) == [u > 0 and v > 0 and u + 2 * v < 7.5 for u, v in points]


@pytest.mark.parametrize(
    "formula, solid, dashed, dots",
    [
        ("(= u (* 3 v))", 1, 0, 0),
        ("(distinct u (* 3 v))", 0, 1, 0),
        ("(or (< u 0.0) (and (= u 0.0) (= v 0.0)))", 0, 1, 1),
        ("(and (< v (+ u 3)) (< (to_int u) (- 8)))", 0, 2, 0),
        ("(and (= u 0.5) (= v 1.25))", 0, 0, 1),
        ("(and (< 1000000.25 u) (<= u 1000000.5))", 1, 1, 0),
        ("(and (<= 0 n 2) (<= (to_real n) u 5.0))", 3, 0, 0),
    ],
)
def test_thin_and_far_regions_show(tab, formula, solid, dashed, dots):
    tab.run(REALS + formula, variables="")
    expect(tab.find(".plot svg")).to_be_visible()
    assert [tab.find(shape).count() for shape in [".border.closed", ".border.open", ".dot"]] == [solid, dashed, dots]


def test_a_region_that_is_too_fine_is_drawn_from_closer(tab):
    tab.run(REALS + "(is_int (* 100 u))", variables="")
    expect(tab.find("figcaption")).to_contain_text("Try a smaller range")
    tab.section.get_by_label("Range").select_option("1")
    expect(tab.find(".border.closed")).to_have_count(299)
