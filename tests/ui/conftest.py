"""One server and one browser for all tests, and a fresh page for each."""

import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def address(request):
    """The server. A test can ask for one with another time limit, by an indirect parameter."""
    command = [os.environ["COOPER"], "ui", "--port", "0", "--no-open", "--timeout", getattr(request, "param", "120")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, f"none of {', '.join(BROWSERS)} is on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def page(browser, address):
    """A page that must throw nothing, show no dialog, break no policy and ask no other site for anything."""
    page = browser.new_page(viewport={"width": 1200, "height": 800}, base_url=address)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


class Tab:
    """One tab, used as a person would."""

    def __init__(self, page, name):
        page.goto(f"/#/{name}")
        self.page = page
        self.section = page.locator(f"#{name}")
        self.editor = self.find("textarea")
        self.error = self.find(".error")
        self.status = self.find(".actions [role=status]")
        self.verdict = self.find(".verdict")
        self.settle()

    def find(self, selector):
        return self.section.locator(selector)

    def button(self, name):
        return self.section.get_by_role("button", name=name, exact=True)

    def settle(self):
        expect(self.status).to_have_text(re.compile("Done|Failed|Cancelled"))

    def start(self, text, **fields):
        for name, value in fields.items():
            self.find(f"[name={name}]").fill(value)
        self.editor.fill(text)
        self.editor.press("Control+Enter")

    def run(self, text, **fields):
        self.start(text, **fields)
        self.settle()


@pytest.fixture
def open_tab(page):
    return lambda name: Tab(page, name)
