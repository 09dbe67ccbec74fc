"""Pages of the explorer in a browser. Rows are found by their data, and never by their notation."""

import contextlib

from tests.browser import opened
from tests.cli.command import stagewise


@contextlib.contextmanager
def explored(program, folder, *flags):
    assert stagewise("explore", program, "-o", folder / "page.html", *flags) == (0, "", "")
    with opened(folder / "page.html") as page:
        yield page


def afresh(page, width=1500, height=860):
    page.set_viewport_size({"width": width, "height": height})
    page.reload()
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def columns(page):
    return page.locator("h2").all_inner_texts()


def pass_(page, name):
    return page.locator(".pass").filter(has=page.get_by_text(name, exact=True))


def column(page, name):
    return page.get_by_role("region", name=name, exact=True)


def rows_of(production):
    return f'[data-productions~="{production}"]'


def is_in_view(locator):
    """Whether it starts within what its pane shows."""
    return locator.evaluate("""row => {
      const [inner, outer] = [row, row.closest(".code")].map((e) => e.getBoundingClientRect());
      return outer.top <= inner.top && inner.top < Math.min(outer.bottom, innerHeight);
    }""")
