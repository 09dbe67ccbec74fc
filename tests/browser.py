"""A page in headless Chromium, with no network."""

import contextlib
import shutil

import pytest

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextlib.contextmanager
def opened(path, width=1500, height=860):
    """The page at `path`. An error in its script, or a request for anything else, fails."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    faults, url = [], path.resolve().as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith((url, "data:")) or faults.append(r.url))
        page.goto(url)
        yield page
        browser.close()
    assert faults == []
