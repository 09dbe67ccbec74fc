"""The part of a traceback that a user wrote."""

import os
import types

SHOWN = 8
GENERATED = ("<stagewise>", "<bytecode>")  # the file names of the code that we generate


def users_frames(error: BaseException) -> str:
    """The innermost frames outside stagewise, Python and installed libraries, as text."""
    import site
    import traceback

    libraries = (os.path.dirname(os.__file__), site.getusersitepackages(), *site.getsitepackages())

    def is_ours(frame: types.FrameType) -> bool:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        return package == "stagewise" or frame.f_code.co_filename in GENERATED

    frames, entered = [], False  # what called stagewise is not at fault
    for frame, line in traceback.walk_tb(error.__traceback__):
        path = frame.f_code.co_filename
        entered = entered or is_ours(frame)
        if entered and not is_ours(frame) and not path.startswith(("<frozen", "<str", *libraries)):
            frames.append((path, line, frame.f_code.co_name))
    return "".join(traceback.format_list([traceback.FrameSummary(*f) for f in frames[-SHOWN:]]))
