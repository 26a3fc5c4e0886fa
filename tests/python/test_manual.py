"""The `pycon` blocks of the manual print what they say. Those of one page share their variables."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import cooper_smt
import pytest

ROOT = Path(__file__).parents[2]
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```pycon" in page.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page):
    text = re.sub(r"(?m)^```$", "", page.read_text())
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0))
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_docstrings():
    names = [module.name for module in pkgutil.iter_modules(cooper_smt.__path__, "cooper_smt.")]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in ["cooper_smt", *names]]
    assert any(outcome.attempted for outcome in outcomes) and not any(outcome.failed for outcome in outcomes)
