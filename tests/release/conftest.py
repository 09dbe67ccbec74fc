"""Each release, taken from the history, so that today's code is held to what it really did."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = ["5714928"]


class Release(NamedTuple):
    root: Path

    def python(self, *words, cwd):
        """The standard output and error of a Python that imports the release as `stagewise`."""
        done = subprocess.run(
            [sys.executable, *words],
            cwd=cwd,
            env=os.environ | {"PYTHONPATH": str(self.root)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout, done.stderr


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    try:
        archive = subprocess.check_output(["git", "archive", request.param], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"this checkout's history does not have the release {request.param}")
    release = Release(tmp_path_factory.mktemp("release"))
    subprocess.run(["tar", "-x", "-C", release.root], input=archive, check=True)
    source, _ = release.python("-c", "import stagewise.passes as p; print(p.__file__)", cwd="/")
    assert source.startswith(str(release.root))
    return release
