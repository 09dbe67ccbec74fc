"""What the first release wrote from `program.488`. Never rewrite these files."""

from pathlib import Path

import pytest

from tests.cli.command import stagewise
from tests.targets import needs_java

STORED = [
    pytest.param(path, id=path.name, marks=[needs_java] * path.name.startswith("jvm"))
    for path in sorted(Path(__file__).with_name("stored").iterdir())
]


@pytest.mark.parametrize("path", STORED)
def test_a_file_of_the_first_release_still_runs(path):
    assert stagewise("run", path, stdin="3\r\n") == (0, "total 24\n", "")
