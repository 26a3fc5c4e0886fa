"""What all tabs do alike: examples, errors, cancelling, the keyboard, and keeping text as text."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

TABS = ["eliminate", "congruence", "solve", "prove"]
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.mark.parametrize("name", TABS)
def test_every_example_has_an_answer(open_tab, name):
    tab = open_tab(name)
    examples = tab.find(".examples button").all()
    assert len(examples) >= 3
    for example in examples:
        example.click()
        tab.settle()
        assert tab.status.text_content() == "Done", tab.error.text_content()
        expect(tab.find(".verdict, .math")).to_be_visible()


@pytest.mark.parametrize(
    "name, before, token, after",
    [
        ("eliminate", "; 😀\n" * 40 + "(and |😀| (< 0 ", "(*", " x y)))"),
        ("congruence", "f(a)=b\n|😀|=", "f", "(a,b)"),
        ("solve", "(declare-const x Int)\n(assert (< x ", "why", "))"),
        ("prove", "cnf(a, axiom, p).\n", "fof", "(b, axiom, q)."),
    ],
    ids=TABS,
)
def test_an_error_is_marked_at_its_place_until_the_text_changes(open_tab, name, before, token, after):
    tab = open_tab(name)
    tab.run(before + token + after)
    lines = before.split("\n")
    expect(tab.find("mark")).to_have_text(token)
    mark, editor = tab.find("mark").bounding_box(), tab.editor.bounding_box()
    assert editor["y"] < mark["y"] < editor["y"] + editor["height"]
    expect(tab.find(".verdict, .math")).to_have_count(0)
    tab.button(f"Line {len(lines)}, column {len(lines[-1]) + 1}").click()
    tab.page.keyboard.type("!")
    expect(tab.editor).to_have_value(before + "!" + token + after)
    expect(tab.find("mark")).to_have_count(0)


def endless(name):
    """A problem that takes far longer than a test."""
    holes = range(20)
    pigeons = range(len(holes) + 1)
    homes = [[f"p{pigeon}_{hole}" for hole in holes] for pigeon in pigeons]
    pairs = [(a[hole], b[hole]) for a, b in combinations(homes, 2) for hole in holes]
    names = sum(homes, [])
    clauses = [f"(or {' '.join(home)})" for home in homes] + [f"(not (and {a} {b}))" for a, b in pairs]
    formula = f"(and {' '.join(clauses)})"
    disjunctions = ["|".join(home) for home in homes] + [f"~{a}|~{b}" for a, b in pairs]
    return {
        "eliminate": f"(exists ({' '.join(f'({name} Bool)' for name in names)}) {formula})",
        "congruence": "; ".join(f"g(a,c{i}); g(b,d{i})" for i in range(30_000)) + "; a=b",
        "solve": "".join(f"(declare-const {name} Bool)" for name in names) + f"(assert {formula})",
        "prove": " ".join(f"cnf(c, axiom, {clause})." for clause in disjunctions),
    }[name]


@pytest.mark.parametrize("name", TABS)
def test_cancel_reaches_the_job_and_the_tab_goes_on(page, open_tab, name):
    tab = open_tab(name)
    if name == "congruence":
        tab.section.get_by_label("Algorithm").select_option("textbook")
    tab.start(endless(name))
    expect(tab.status).to_have_text("Running…")
    page.wait_for_timeout(300)
    with page.expect_response(lambda response: "/cancel" in response.url and response.json()["found"]):
        if name == "prove":
            page.keyboard.press("Escape")
        else:
            tab.button("Cancel").click()
    expect(tab.status).to_have_text("Cancelled")
    tab.find(".examples button").first.click()
    expect(tab.find(".verdict, .math")).to_be_visible()


def test_the_keyboard_reaches_the_tabs_and_the_controls(page, open_tab):
    open_tab("eliminate")
    for key in ["Tab", "ArrowLeft", "ArrowLeft"]:
        page.keyboard.press(key)
    expect(page.get_by_role("tab", name="Solve", selected=True)).to_be_focused()
    expect(page.get_by_role("tabpanel")).to_have_id("solve")
    titles = page.locator("#solve .examples button").all_text_contents()
    for key in ["Tab"] * len(titles) + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#solve .verdict")).to_have_text("unsat")
    for key in ["Tab", "Tab", "ControlOrMeta+a"]:
        page.keyboard.press(key)
    page.keyboard.type("(check-sat)")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#solve .verdict")).to_have_text("sat")


@pytest.mark.parametrize(
    "name, text, places",
    [
        ("eliminate", f"(< |{MARKUP}| x y)", [".math", ".smtlib", ".plot svg", ".window", ".step"]),
        ("eliminate", f"(< 0 (* x |{MARKUP}|))", [".error"]),
        ("congruence", f"|{MARKUP}|=a; f(a)!=f(|{MARKUP}|)", [".graphs svg", ".classes", "pre", ".explanation"]),
        ("solve", f'(declare-const |{MARKUP}| Int) (check-sat) (echo "{MARKUP}")', ["pre", "h2 code"]),
        ("prove", f"cnf(a, axiom, p('{MARKUP}')). cnf('{MARKUP}', axiom, ~p(X)).", [".proof", "pre"]),
    ],
    ids=["result", "error", "graph", "model", "proof"],
)
def test_a_users_text_stays_text(page, open_tab, name, text, places):
    tab = open_tab(name)
    if name == "eliminate":
        tab.section.get_by_label("Textbook steps").check()
    tab.run(text)
    if name == "congruence":
        tab.button(f"|{MARKUP}|").click()
        tab.button("a").click()
        tab.settle()
    for place in places:
        expect(tab.find(place).first).to_contain_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_a_lost_server_is_explained(page, open_tab):
    tab = open_tab("solve")
    page.route("**/solve?*", lambda route: route.abort())
    tab.run("(check-sat)")
    expect(tab.error).to_contain_text("Is cooper ui still running?")
