"""A browser tab on a dashboard that a test serves on loopback."""

import shutil
from contextlib import contextmanager

import pytest

from tests.campaign.html.browser import FLAGS

CURVE = "(window.Bokeh?.documents[0]?.get_model_by_name('curve')?.data.p ?? [])"


@contextmanager
def open_tab(address):
    """The page, and a list of its script errors."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        tab, errors = browser.new_page(viewport={"width": 1100, "height": 680}), []
        tab.set_default_timeout(120_000)
        tab.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
        tab.on("pageerror", lambda error: errors.append(str(error)))
        tab.goto(address)
        yield tab, errors
        browser.close()
