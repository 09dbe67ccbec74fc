"""Whose code a module is: ours, an installed library's, or the user's own."""

import hashlib
import os
import platform
import site
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from stagewise import framework


def is_installed(name: str) -> bool:
    """Whether every worker can import the module, so that its name stands for its code."""
    package = name.partition(".")[0]
    if package == "stagewise" or name not in sys.modules or name == "__main__":
        return package == "stagewise"
    path = vars(sys.modules[name]).get("__file__")
    if not path:
        return package in sys.stdlib_module_names
    libraries = (os.path.dirname(os.__file__), site.getusersitepackages(), *site.getsitepackages())
    return not path.endswith(".py") or path.startswith(tuple(f + os.sep for f in libraries))


def versions(libraries: Iterable[str]) -> dict[str, str]:
    """List what must match for two machines to measure alike. `source` digests our own code."""
    root, source = Path(framework.__file__).parents[1], hashlib.sha256()
    # `root.rglob` would not enter the folders that are links.
    paths = [path for top in root.iterdir() for path in (top, *top.rglob("*.*"))]
    for path in sorted(paths, key=Path.as_posix):
        if path.suffix in (".py", ".lark", ".wat", ".j"):
            source.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return {
        "stagewise": framework.__version__,
        "source": source.hexdigest()[:16],
        "python": ".".join(platform.python_version_tuple()[:2]),
        **{name: metadata.version(name) for name in libraries},
    }
