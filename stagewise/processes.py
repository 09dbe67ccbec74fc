"""A child process that cannot outlive this one."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from subprocess import DEVNULL, PIPE
from typing import IO, cast

# The read ends when this process does, even by SIGKILL. `kill 0` signals the shell's own group.
GUARD = 'read _; [ -z "$1" ] || command -p rm -rf -- "$1"; kill -s KILL 0'


class Child:
    """It shares a new process group with a guard, which ends that group if we end first.

    The guard then also removes the folder `scratch`. Windows has no guard.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        errors: IO[bytes] | None = None,
        environment: Mapping[str, str] | None = None,
        scratch: str = "",
    ) -> None:
        self._guard = None if sys.platform == "win32" else _guard(scratch)
        try:
            self.process = subprocess.Popen(
                command,
                stdin=PIPE,
                stdout=PIPE,
                stderr=errors,
                env=environment,
                process_group=self._guard.pid if self._guard else None,
            )
        except BaseException:
            _end(self._guard)
            raise
        self.stdin = cast(IO[bytes], self.process.stdin)
        self.stdout = cast(IO[bytes], self.process.stdout)

    def kill(self) -> None:
        """End the child and all that it started. Any thread may call this."""
        if self._guard and self._guard.returncode is None:  # or the number may be another's now
            with contextlib.suppress(OSError):
                os.killpg(self._guard.pid, signal.SIGKILL)
        self.process.kill()

    def close(self) -> None:
        """Kill and wait. Whoever reads `stdout` closes it."""
        self.kill()
        _end(self.process)
        _end(self._guard)


def _guard(scratch: str) -> "subprocess.Popen[bytes]":
    command = ["/bin/sh", "-c", GUARD, "guard", scratch]
    return subprocess.Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0)


def _end(process: "subprocess.Popen[bytes] | None") -> None:
    if process and process.stdin:
        process.kill()
        process.wait()
        with contextlib.suppress(OSError):  # what it had yet to read
            process.stdin.close()
