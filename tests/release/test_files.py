"""What a release writes, and the examples in its manual, work with today's code."""

import json
import re
import shlex
from pathlib import Path

import pytest

from stagewise.cli import parser_of
from stagewise.compiler import built_in, execute, pipeline
from stagewise.compiler.targets import TARGETS
from stagewise.tools.driver.dumps import find_dump, resume
from tests.cli.command import stagewise
from tests.release.conftest import ROOT, Release
from tests.targets import SUFFIXES, needs_java
from tests.test_docs import pages, run_page

PROGRAM = Path(__file__).parents[1] / "cli/stored/program.488"
INPUT, OUTPUT = "3\n", "total 24\n"
RUNNABLE = [pytest.param(each, marks=[needs_java] * (each == "jvm")) for each in TARGETS]


def released_command(release, folder, *words):
    return release.python("-m", "stagewise", *map(str, words), cwd=folder)


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize("target", RUNNABLE)
def test_a_dump_after_any_pass_resumes(release, target, level, tmp_path):
    names = json.loads(
        release.python(
            "-c",
            "import json, stagewise.compiler as c\n"
            f"print(json.dumps([p.name for p in c.pipeline({target!r}, {level})]))",
            cwd=tmp_path,
        )[0]
    )
    flags = [f"--target={target}", f"-O{level}", *(f"--dump-after={name}" for name in names)]
    _, text = released_command(release, tmp_path, "compile", PROGRAM, "-o", "out", *flags)
    dumps = [find_dump(built_in, [each]) for each in text.split("; end of dump")[:-1]]
    assert [dump.after for dump in dumps] == names
    artifacts = set()
    for dump in dumps:
        tree, rest = resume(built_in, dump, pipeline(target, level))
        assert dump.after not in rest
        artifacts.add(rest(tree))
    assert {execute(each, INPUT).stdout for each in artifacts} == {OUTPUT}


@pytest.mark.parametrize("suffix", [".swb", ".wasm", ".sfo", ".sf4", ".488i", ".488s"])
def test_a_compiled_file_runs(release, suffix, tmp_path):
    target = next(name for name, suffixes in SUFFIXES.items() if suffix in suffixes)
    flags = [f"--target={target}", *["-S"] * (suffix == SUFFIXES[target][1])]
    released_command(release, tmp_path, "compile", PROGRAM, "-o", f"out{suffix}", *flags)
    assert stagewise("run", tmp_path / f"out{suffix}", stdin=INPUT) == (0, OUTPUT, "")


def test_a_pickled_tree_loads_in_a_process_that_has_imported_nothing(release, tmp_path):
    (tmp_path / "tables.py").write_text(
        "from collections.abc import Mapping\n"
        "from stagewise import Node, Span\n"
        "class Table(Node): rows: Mapping[str, int]\n"
        "TREE = Table({'a': 1}, span=Span(3, 4))\n"
    )
    save = "import pickle, tables; print(pickle.dumps(tables.TREE).hex())"
    stored = release.python("-c", save, cwd=tmp_path)[0].strip()
    load = f"import pickle; t = pickle.loads(bytes.fromhex({stored!r})); print(t, t.span.line)"
    assert Release(ROOT).python("-c", load, cwd=tmp_path)[0] == "Table(FrozenMap({'a': 1})) 3\n"


def test_the_python_of_the_manual_runs(release, tmp_path_factory):
    for page in pages(release.root):
        run_page(page, release.root, tmp_path_factory.mktemp("page"))


def test_the_commands_of_the_manual_are_understood(release):
    text = "".join(page.read_text("utf-8") for page in release.root.rglob("*.md"))
    blocks = "".join(re.findall(r"^```(?:sh|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    lines = re.findall(
        r"^(?:\$ )?stagewise (.*?)(?: (?:&&|2>|<<).*)?$", blocks.replace("\\\n", ""), re.M
    )
    assert len(lines) > 30
    for command, *words in (shlex.split(line, comments=True) for line in lines):
        assert parser_of(command).parse_known_args(words)[1] == []


@pytest.mark.parametrize("plugin", ["no_registers.py", "unroll.py"])
def test_a_plugin_of_the_examples_passes_its_check(release, plugin):
    examples = release.root / "examples"
    flags = ["--plugin", examples / "plugins" / plugin, "--target", "sf4"]
    assert stagewise("check", examples / "programs/calendar.while", *flags).code == 0
