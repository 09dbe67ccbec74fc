"""The output folder, where only what stagewise wrote is ever replaced."""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from stagewise.files import replace_file
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.store import Store

LEDGER = ".written.jsonl"


@contextmanager
def claimed(path: str) -> Iterator[None]:
    """Make the folder, and keep other studies out. The system frees the lock after a kill."""
    if os.path.lexists(path) and not os.path.isdir(path):
        raise StudyError(f"{path} is not a folder")
    os.makedirs(path, exist_ok=True)
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StudyError(
                f"another study is writing to {path}: wait for it, or choose another --out"
            ) from None
        except OSError:
            pass  # the file system has no locks
        yield
    finally:
        os.close(handle)


class Folder:
    """A ledger has the name and digest of each file, entered before the file is written.

    So a file that a user put there, or has since edited, is told from ours even after a kill.
    """

    def __init__(
        self, path: str, names: Iterable[str], extras: Sequence[str], inputs: Iterable[str]
    ) -> None:
        """Refuse now, before any work, if a file could not be written.

        The `extras` are files that a study can do without. If a user's file has such a name, it is
        listed in `taken` and left alone.
        """
        self.path, self._inputs = Path(path), {Path(each).resolve() for each in inputs}
        self._ledger = Store(self.path / LEDGER if (self.path / LEDGER).exists() else None)
        used = self._names()
        self.taken = [x for x in extras if x not in used and os.path.lexists(self.path / x)]
        self._check(name for name in [*names, *extras] if name not in self.taken)
        self._ledger = Store(self.path / LEDGER)

    def replace(self, files: Mapping[str, bytes]) -> None:
        """Write `files`, and remove what an earlier study wrote and this one did not."""
        files = {name: data for name, data in files.items() if name not in self.taken}
        self._check(files)
        for name, data in files.items():
            if not self._ledger.get(_entry(name, data)):
                self._ledger.add(_entry(name, data), True)
            replace_file(self.path / name, data)
        for name in self._names() - set(files):
            if self._is_ours(name) and (self.path / name).resolve() not in self._inputs:
                (self.path / name).unlink()

    def _names(self) -> set[str]:
        return {entry.partition(" ")[2] for entry in self._ledger}

    def _check(self, names: Iterable[str]) -> None:
        for name in names:
            path = self.path / name
            if path.resolve() in self._inputs:
                raise StudyError(f"{path} is an input, and would be lost: choose another --out")
            if (path.exists() or path.is_symlink()) and not self._is_ours(name):
                raise StudyError(
                    f"{path} is not as stagewise wrote it, and would be lost: "
                    "move it, or choose another --out"
                )

    def _is_ours(self, name: str) -> bool:
        path = self.path / name
        plain = path.name == name and path.is_file() and not path.is_symlink()
        return plain and bool(self._ledger.get(_entry(name, path.read_bytes())))


def _entry(name: str, data: bytes) -> str:
    return f"{hashlib.sha256(data).hexdigest()} {name}"
