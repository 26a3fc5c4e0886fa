"""The Congruence tab."""

import os
import subprocess

import pytest
from playwright.sync_api import expect


@pytest.fixture
def tab(open_tab):
    return open_tab("congruence")


def classes(tab):
    return [row.locator("button").all_text_contents() for row in tab.find(".classes li").all()]


def fills(figure):
    return figure.locator(".node rect").evaluate_all("all => all.map(rect => getComputedStyle(rect).fill)")


@pytest.mark.parametrize("algorithm", ["fast", "textbook", "heuristic"])
def test_each_algorithm_gives_the_verdict_the_classes_and_the_counts(tab, algorithm):
    tab.section.get_by_label("Algorithm").select_option(algorithm)
    tab.run("{y=f(x),x=f(y)}{y=f(f(x))};")
    expect(tab.verdict).to_have_text("not entailed")
    expect(tab.find(".facts")).to_contain_text(algorithm)
    expect(tab.find(".statistics div").first).to_have_text("nodes5")
    assert classes(tab) == [["y", "f(x)"], ["x", "f(y)", "f(f(x))"]]


def test_the_graph_is_coloured_by_class_after_closure_and_marks_the_conflict(tab):
    tab.run("a=b; f(a)!=f(b); c")
    before, after = tab.find(".graphs figure").all()
    expect(after.locator(".edge")).to_have_count(2)
    assert len(set(fills(before))) == 1
    a, b, fa, fb, c = fills(after)
    assert a == b and fa == fb and len({a, fa, c}) == 3
    expect(after.locator(".clashes title")).to_have_text(["f(a)", "f(b)"])
    expect(after.locator("text.clash")).to_be_visible()
    expect(before.locator(".clashes, .clash")).to_have_count(0)


def test_picking_two_terms_shows_why_they_are_equal_even_past_a_conflict(tab):
    tab.run("p=q; p!=q; a=b; u=v; b=c; g(a); g(c)")
    explanation = tab.find(".explanation")
    tab.find(".graphs figure").last.locator(".node", has_text="g(a)").click()
    tab.button("g(c)").press("Enter")
    expect(explanation.locator("pre")).to_have_text("a=b\nb=c")
    expect(tab.button("g(a)")).to_have_attribute("aria-pressed", "true")
    tab.button("a").click()
    tab.button("u").click()
    expect(explanation).to_have_text("a and u are in different classes.")


def test_a_large_graph_gives_way_to_a_note_and_a_download(tab, page):
    tab.run("\n".join(f"f(x{i})=x{i + 1}" for i in range(600)))
    expect(tab.find(".output")).to_contain_text("too large to read")
    expect(tab.find(".output")).to_contain_text("Not listed: 201 terms.")
    expect(tab.find(".graphs")).to_have_count(0)
    with page.expect_download() as download:
        tab.button("Download DOT").click()
    dot = download.value.path().read_text()
    assert dot.startswith("digraph") and dot.count("->") == 1200


def test_a_deep_term_has_its_verdict_without_a_list(tab):
    tab.run("f(" * 10_000 + "a" + ")" * 10_000 + "=a")
    expect(tab.verdict).to_have_text("sat")
    expect(tab.find(".output")).to_contain_text("too long to list")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_file_opens_in_the_encodings_that_people_save(tab, page, encoding):
    with page.expect_file_chooser() as chooser:
        tab.button("Open a file…").click()
    chooser.value.set_files({"name": "p.txt", "mimeType": "", "buffer": "# é\r\nu=v\r\n".encode(encoding)})
    expect(tab.editor).to_have_value("# é\nu=v\n")
    expect(tab.verdict).to_have_text("sat")
    assert classes(tab) == [["u", "v"]]


def test_a_file_that_is_too_large_is_refused_and_the_text_stays(tab, tmp_path):
    (tmp_path / "large").write_bytes(b" " * (9 << 20))
    text = tab.editor.input_value()
    tab.find("[type=file]").set_input_files(tmp_path / "large")
    expect(tab.error).to_contain_text("limit of 8 MiB")
    expect(tab.editor).to_have_value(text)


def test_the_generator_writes_what_the_command_line_does(tab):
    counts = {"equalities": 3, "disequalities": 2, "atoms": 1, "non-atoms": 4, "predicates": 5, "depth": 1}
    counts["seed"] = 2**64 - 1
    tab.find("summary").click()
    for name, count in counts.items():
        tab.find(f"[name={name}]").fill(str(count))
    tab.section.get_by_label("Satisfiable").check()
    tab.button("Generate").click()
    flags = [f"--{name}={count}" for name, count in counts.items()] + ["--satisfiable", "--notation=lines"]
    expect(tab.editor).to_have_value(subprocess.check_output([os.environ["COOPER"], "gen", *flags], text=True))
    expect(tab.verdict).to_have_text("sat")


def test_each_generate_takes_a_new_seed_unless_one_is_typed(tab):
    tab.find("summary").click()
    seed, texts = tab.find("[name=seed]"), [tab.editor.input_value()]
    for typed, used in [(None, "1"), (None, "2"), ("1", "1")]:
        if typed:
            seed.fill(typed)
        tab.button("Generate").click()
        expect(tab.editor).not_to_have_value(texts[-1])
        expect(seed).to_have_value(used)
        texts.append(tab.editor.input_value())
    assert texts[1] == texts[3]


@pytest.mark.parametrize(
    "fields, message",
    [
        ({"equalities": "300000"}, "at most 25,000 literals"),
        ({"equalities": "20000", "depth": "8"}, "characters"),
        ({"depth": "65"}, "at most 64"),
        ({"atoms": "-1"}, "whole number"),
    ],
)
def test_a_recipe_is_refused_at_its_field_and_the_text_stays(tab, fields, message):
    text = tab.editor.input_value()
    tab.find("summary").click()
    for name, value in fields.items():
        tab.find(f"[name={name}]").fill(value)
    tab.button("Generate").click()
    expect(tab.find(f"label:has([name={name}][aria-invalid]) + .error")).to_contain_text(message)
    expect(tab.editor).to_have_value(text)


def test_the_reason_is_in_view_however_tall_the_graph_is(tab, page):
    page.set_viewport_size({"width": 1280, "height": 800})
    tab.run("f(" * 9 + "a" + ")" * 9 + "!=a; f(a)=a")
    nodes = tab.find(".graphs figure").last.locator(".node")
    nodes.nth(9).click()
    nodes.nth(8).click()
    expect(tab.find(".explanation pre")).to_be_in_viewport(ratio=1)
    expect(tab.find(".classes")).not_to_be_in_viewport()
