"""A process that measures rows, and the handle by which it is replaced when it dies or hangs."""

import contextlib
import functools
import os
import pickle
import queue
import sys
import threading
from typing import IO, Any, NamedTuple

from stagewise.experiment.subject import Row, described
from stagewise.processes import Child
from stagewise.streams import make_standard_streams_wait

START_SECONDS = 120  # not charged to a row
IDLE_SECONDS = 600  # after which a worker ends, as one must whose study on a cluster was killed
PARCELS_KEPT = 256


class Job(NamedTuple):
    subject: bytes
    passes: bytes
    seconds: float  # for each step: a pass, a run, or the search for the pass to blame


class Worker:
    """Unlike `multiprocessing`, it never imports the user's script again."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def measure(self, job: Job) -> Row:
        """A row that the worker did not live to finish is marked `lost`."""
        row: Row = {"message": "starting"}
        try:
            requests = self._requests()
            requests.write(pickle.dumps((job.subject, job.passes)))
            requests.flush()
            seconds = max(job.seconds, START_SECONDS)
            while reply := self._reply(seconds):
                row, seconds = reply, job.seconds
            return row
        except queue.Empty:
            status, cause = "timeout", f"no progress in {job.seconds:g} seconds"
        except (EOFError, OSError, ValueError):
            status, cause = "error", "the worker died"
        self.close()
        if "status" not in row:
            row |= {"status": status, "message": f"{cause}, while {row['message']}"}
        return row | {"lost": True}

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()

    def _requests(self) -> IO[bytes]:
        if self._child is not None and self._child.process.poll() is not None:
            self.close()
        if self._child is None:
            start = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as w; w.serve()"
            self._child, self._replies = Child([sys.executable, "-c", start]), queue.SimpleQueue()
            arguments = self._child.stdout, self._replies
            threading.Thread(target=_relay, args=arguments, daemon=True).start()
        return self._child.stdin

    def _reply(self, seconds: float) -> Any:
        reply = self._replies.get(timeout=seconds)
        if reply is EOFError:
            raise EOFError
        return reply


def serve() -> None:
    """Answer each request with the stages of its row, and then `None`."""
    source, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # a pass may print
    make_standard_streams_wait()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _relay(source, requests)
        os._exit(0)  # the parent is gone, and the main thread may never look again

    def next_request() -> Any:
        try:
            return requests.get(timeout=IDLE_SECONDS)
        except queue.Empty:
            return EOFError

    def send(row: Row | None) -> None:
        sys.stdout.flush()
        replies.write(pickle.dumps(row))
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    unpack = functools.lru_cache(PARCELS_KEPT)(pickle.loads)
    for subject, passes in iter(next_request, EOFError):
        try:
            for row in unpack(subject).rows(unpack(passes)):
                send(row)
        except Exception as error:
            send({"status": "error", "message": described(error)})
        send(None)


def _relay(stream: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(EOFError)
