"""Whose code a module is: ours, an installed library's, or the user's own."""

import hashlib
import os
import platform
import site
import sys
from importlib import metadata
from pathlib import Path

import stagewise

# All of the product that can change a row.
MEASURED = ("framework", "tools", "languages", "passes", "vm", "compiler", "experiment")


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


def versions() -> dict[str, str]:
    """What two machines must share to give the same rows. `source` is a digest of the product."""
    root, source = Path(stagewise.__file__).parent, hashlib.sha256()
    for folder in MEASURED:
        for path in sorted((root / folder).rglob("*.*"), key=Path.as_posix):
            if path.suffix in (".py", ".lark", ".wat", ".j"):
                source.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return {
        "stagewise": stagewise.__version__,
        "source": source.hexdigest()[:16],
        "python": ".".join(platform.python_version_tuple()[:2]),
        "wasmtime": metadata.version("wasmtime"),
    }
