"""`stagewise run` of ten lines in each language, against `python -c pass`.

Both run in this environment, with byte code cached as it is in an installed copy. The rows marked
`bare` repeat this in a new environment that has no start-up hook, such as that of an editable
install, where `python -c pass` is quicker.
"""

import os
import site
import subprocess
import sys
import sysconfig
import tempfile
import venv
from functools import partial
from pathlib import Path

import stagewise
from benchmarks.harness import Contestant, Figures, Row, race

STEPS = b"111"  # from 27 to 1, by Collatz's rule
PROGRAMS = {
    "while": """n := 27;
        steps := 0;
        while n != 1 do {
          if n % 2 == 0
          then n := n / 2
          else n := 3 * n + 1;
          steps += 1
        };
        write steps;
        write "\\n"
    """,
    "toy": """proc next(n)
          if n mod 2 = 0
          then return n div 2
          else return 3 * n + 1;
        n := 27;
        while n <> 1 do begin
          n := next(n);
          steps := steps + 1
        end;
        print steps
    """,
    "488": """{
          var n, steps : integer
          n := 27
          while n not= 1 do
            if n / 2 * 2 = n then n := n / 2
            else n := 3 * n + 1 fi
            steps := steps + 1
          end
          put steps, newline
        }
    """,
    "c": """#include <stdio.h>
        int main(void) {
          int n = 27, steps = 0;
          while (n != 1) {
            n = n % 2 ? 3 * n + 1 : n / 2;
            steps++;
          }
          printf("%d\\n", steps);
          return 0;
        }
    """,
}


def bare_python(folder: Path) -> str:
    """A Python that finds the same packages by their paths alone."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    paths = [str(Path(stagewise.__file__).parents[1]), *site.getsitepackages()]
    (packages / "paths.pth").write_text("\n".join(paths))
    return str(Path(sysconfig.get_path("scripts", "venv", {"base": folder}), "python"))


def measure(extension: str, bare: bool) -> Figures:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python = bare_python(folder / "venv") if bare else sys.executable
        environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        (folder / f"collatz.{extension}").write_text(PROGRAMS[extension])

        def command(*words: str, prints: bytes) -> Contestant:
            run = partial(subprocess.run, cwd=folder, env=environment, capture_output=True)
            return Contestant(
                lambda _: run([python, *words], stdin=subprocess.DEVNULL),
                answer=lambda done: (done.returncode, done.stdout.strip() == prints, done.stderr),
            )

        ours = command("-m", "stagewise", "run", f"collatz.{extension}", prints=STEPS)
        return race(ours, command("-c", "pass", prints=b""), (0, True, b""), rounds=10)


ROWS = [
    *(
        Row(f"start-{each}", "python -c pass", partial(measure, each, bare=False), at_most=20)
        for each in PROGRAMS
    ),
    *(
        Row(f"start-{each}-bare", "python -c pass", partial(measure, each, bare=True), at_most=20)
        for each in PROGRAMS
    ),
]
