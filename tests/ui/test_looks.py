"""Every tab in light and dark, wide and narrow. The screenshots are left in target/ui, to be looked at."""

import pytest

BACKGROUNDS = {"light": "rgb(247, 247, 245)", "dark": "rgb(22, 24, 28)"}


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("width", [1200, 360])
def test_each_tab_fits_its_window_and_follows_the_theme(page, open_tab, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 760})
    for name in ["eliminate", "congruence", "solve", "prove"]:
        tab = open_tab(name)
        if name == "eliminate" and scheme == "dark":
            tab.section.get_by_label("Textbook steps").check()
        if name == "congruence" and scheme == "dark":
            tab.find("summary").click()
            tab.button("a").click()
            tab.button("f(f(a,b),b)").click()
        tab.settle()
        page.screenshot(path=f"target/ui/{name}-{scheme}-{width}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == BACKGROUNDS[scheme]
