"""The page keeps a person's work: across a reload, past an example, and beside a result that is out of date."""

import time

import pytest
from playwright.sync_api import expect
from test_every_tab import endless


def test_a_reload_keeps_the_texts_the_variables_and_the_tab(page, open_tab):
    eliminate = open_tab("eliminate")
    eliminate.run("(< 5 u v)", variables="u")
    solve = open_tab("solve")
    solve.editor.fill("(assert false) ; not yet run")
    page.reload()
    expect(page.get_by_role("tabpanel")).to_have_id("solve")
    expect(solve.editor).to_have_value("(assert false) ; not yet run")
    expect(solve.status).to_have_text("Restored, not run")
    page.get_by_role("tab", name="Eliminate").click()
    expect(eliminate.editor).to_have_value("(< 5 u v)")
    expect(eliminate.find("[name=variables]")).to_have_value("u")
    page.get_by_role("tab", name="Solve").click()
    page.goto("about:blank")
    page.goto("/")
    expect(page.get_by_role("tabpanel")).to_have_id("solve")


def test_a_text_that_cannot_be_kept_says_so(page, open_tab):
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    tab = open_tab("solve")
    expect(tab.verdict).to_have_text("sat")
    expect(tab.find(".unsaved")).to_be_visible()


@pytest.mark.parametrize("back_in_the_editor", [False, True])
def test_undo_brings_back_the_text_that_an_example_replaced(page, open_tab, back_in_the_editor):
    tab = open_tab("eliminate")
    first = tab.editor.input_value()
    tab.find("[name=variables]").fill("mine")
    tab.editor.press("ControlOrMeta+a")
    page.keyboard.insert_text("(< 0 mine y)")
    tab.button("Between").click()
    example = tab.editor.input_value()
    if back_in_the_editor:
        tab.editor.click()
    page.keyboard.press("Control+z")
    expect(tab.editor).to_have_value("(< 0 mine y)")
    expect(tab.find("[name=variables]")).to_have_value("mine")
    for key, text in [("z", first), ("z", first), ("Shift+Z", "(< 0 mine y)"), ("y", example)]:
        page.keyboard.press(f"Control+{key}")
        expect(tab.editor).to_have_value(text)


def test_a_reload_stops_a_long_job_and_does_not_start_it_again(page, open_tab):
    tab = open_tab("solve")
    with page.expect_request("**/solve?*") as sent:
        tab.start(endless("solve"))
    job = sent.value.url.split("?")[1]

    def wait_until(running):
        for _ in range(600):
            if page.request.post(f"/running?{job}").json()["found"] == running:
                return
            time.sleep(0.05)
        pytest.fail(f"running is not {running}")

    wait_until(running=True)
    page.reload()
    wait_until(running=False)
    expect(tab.status).to_have_text("Restored, not run")
    expect(tab.editor).to_have_value(endless("solve"))


def test_a_result_is_marked_while_its_input_differs(open_tab):
    tab = open_tab("eliminate")
    tab.run("(< 5 x y)", variables="x")
    mark = tab.find(".outdated")
    expect(mark).to_be_hidden()
    for field in [tab.editor, tab.find("[name=variables]")]:
        field.press("End")
        field.press("z")
        expect(mark).to_be_visible()
        field.press("Backspace")
        expect(mark).to_be_hidden()
    tab.run("(< 6 x y)")
    expect(mark).to_be_hidden()
