"""Installing as a stranger does. These tests fetch the dependencies from pip's usual index."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from tests.test_docs import BLOCK

ROOT = Path(__file__).parents[1]
FOLDERS = ("languages", "passes", "vm")
PROGRAMS = {
    "p.while": ("write 6 * 7", "wasm"),
    "p.toy": ("print 6 * 7", "jvm" if shutil.which("java") else "vm"),
    "p.488": ("{ put 6 * 7 }", "csc488"),
    "p.c": ('#include <stdio.h>\nint main(void) { printf("%d", 6 * 7); return 0; }', "sf4"),
}


def run(*words, cwd=None):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHONPATH", "GIT_"))}
    done = subprocess.run(
        words, cwd=cwd, env=environment, input="", capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for path in [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]:
        if path and not subprocess.run([path, "-c", "import venv"], capture_output=True).returncode:
            return path
    pytest.skip(f"Python {version} is not installed")


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The working tree as a repository. Each link is a plain file, as it is on Windows."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is no Git checkout")
    copy = tmp_path_factory.mktemp("checkout")
    for name in run("git", "ls-files", "-coz", "--exclude-standard", cwd=ROOT).split("\0"):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_file():
            shutil.copy(ROOT / name, copy / name)
    for folder in FOLDERS:
        (copy / "stagewise" / folder).write_text(f"../{folder}")
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    for folder in FOLDERS:  # a clone has real links again
        blob = run("git", "rev-parse", f":stagewise/{folder}", cwd=copy).strip()
        run("git", "update-index", "--cacheinfo", f"120000,{blob},stagewise/{folder}", cwd=copy)
    author = "-c", "user.name=test", "-c", "user.email=test@example.org"
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Copy", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, checkout)  # by way of the sdist
    return next(folder.glob("*.whl"))


def test_the_wheel_has_every_file_of_the_package_and_nothing_else(checkout, wheel):
    sources = run("git", "ls-files", "stagewise", *FOLDERS, cwd=checkout).split()
    expected = {f"stagewise/{name.removeprefix('stagewise/')}" for name in sources}
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == expected - {f"stagewise/{folder}" for folder in FOLDERS}
    assert "stagewise/py.typed" in names


@pytest.mark.parametrize(("way", "version"), [("wheel", "3.11"), ("git", "3.13")])
def test_an_installed_copy_runs_the_command_and_the_readme(way, version, request, tmp_path):
    run(python(version), "-m", "venv", "--without-pip", tmp_path / "env")
    installed, command = tmp_path / "env/bin/python", tmp_path / "env/bin/stagewise"
    source = request.getfixturevalue("wheel" if way == "wheel" else "checkout")
    requirement = source if way == "wheel" else f"git+{source.as_uri()}"
    run(sys.executable, "-m", "pip", "--python", installed, "install", "--no-compile", requirement)

    for name, (text, target) in PROGRAMS.items():
        (tmp_path / name).write_text(text)
        assert run(command, "run", name, "--target", target, cwd=tmp_path).strip() == "42"
    assert "<script" in run(command, "explore", "p.while", "-o", "-", cwd=tmp_path)
    for page in ("README.md", "docs/compiler.md"):
        for code in BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))[:1]:
            run(installed, "-c", code, cwd=tmp_path)


def test_the_heavy_dependencies_are_extras():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert not [each for each in project["dependencies"] if each.startswith(("dask", "matplotlib"))]
