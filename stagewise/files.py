"""Writing a user's file, whole or not at all."""

import contextlib
import os
import stat
from collections.abc import Iterable

StrPath = str | os.PathLike[str]


def replace_file(path: StrPath, data: bytes, *, sources: Iterable[StrPath] = ()) -> None:
    """An existing file changes only once all is written, and never if it is one of `sources`."""
    for source in sources:
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise FileExistsError(0, "the output would overwrite an input", os.fspath(path))
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe, or else an error
        with open(path, "wb") as device:
            device.write(data)
        return
    real = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(real), f".stagewise-{os.urandom(6).hex()}")
    try:
        with open(draft, "xb") as file:
            file.write(data)
        if os.path.exists(real):
            os.chmod(draft, stat.S_IMODE(os.stat(real).st_mode))
        os.replace(draft, real)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
