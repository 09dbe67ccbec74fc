import subprocess
import sys

# The grandchild holds the test's pipe open, so the pipe ends only when it does.
PARENT = """
import os, sys
from stagewise.processes import Child
child = Child(["sh", "-c", "sleep 100 & echo; wait"], scratch=sys.argv[1])
child.stdout.readline()
"""


def test_a_child_and_its_own_children_end_with_a_parent_that_is_killed(tmp_path):
    (tmp_path / "a folder").mkdir()
    command = [sys.executable, "-c", PARENT + "os.kill(os.getpid(), 9)", tmp_path / "a folder"]
    assert subprocess.run(command, capture_output=True, timeout=60).returncode == -9
    assert not list(tmp_path.iterdir())
