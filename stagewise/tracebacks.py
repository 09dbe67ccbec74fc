"""The part of a traceback that a user wrote."""

import os
import types
from itertools import dropwhile, islice

SHOWN = 8
GENERATED = ("<stagewise>", "<bytecode>")  # the file names of the code that we generate


def users_frames(error: BaseException) -> str:
    """The innermost frames outside stagewise, Python and installed libraries, as text."""
    import site
    import traceback

    libraries = (os.path.dirname(os.__file__), site.getusersitepackages(), *site.getsitepackages())
    others = ("<frozen", "<str", *libraries)

    def is_ours(frame: types.FrameType) -> bool:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        return package == "stagewise" or frame.f_code.co_filename in GENERATED

    def is_users(frame: types.FrameType) -> bool:
        return not (is_ours(frame) or frame.f_code.co_filename.startswith(others))

    # What called stagewise is not at fault. A runaway recursion leaves a million frames.
    entered = [*dropwhile(lambda at: not is_ours(at[0]), traceback.walk_tb(error.__traceback__))]
    innermost = [*islice((at for at in reversed(entered) if is_users(at[0])), SHOWN)]
    return "".join(traceback.StackSummary.extract(innermost[::-1]).format())


def described(error: BaseException) -> str:
    """Our own errors have a message that stands alone. Any other needs its class and its place."""
    ours = type(error).__module__.startswith("stagewise.")
    text = str(error) if ours else f"{type(error).__name__}: {error}"
    return f"{text}\n{users_frames(error)}".rstrip()
