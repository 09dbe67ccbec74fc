"""Take the README's picture of the explorer: `python -m docs.screenshot [OUT.png]`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.browser import opened

PROGRAM = "examples/programs/collatz.while"


def main(out: str = "docs/images/explorer.png") -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "page.html")
        command = [sys.executable, "-m", "stagewise", "explore", PROGRAM, "-o", str(path)]
        subprocess.run(command, check=True)
        with opened(path, 1860, 900) as page:
            page.keyboard.press("g")
            page.get_by_label("Close input").click()
            page.locator(".pass", has_text="desugar-and-or").click()
            page.locator(".source .row").nth(4).click()
            page.screenshot(path=out)


if __name__ == "__main__":
    main(*sys.argv[1:])
