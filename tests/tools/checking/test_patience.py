import signal
import subprocess
import sys
import threading
import time

import pytest

from stagewise import transform
from stagewise.testing import check
from tests.tools.checking.arithmetic import Full, Num


def poll():
    while True:
        try:
            time.sleep(0.01)
        except Exception:
            continue


@pytest.mark.parametrize("wait", [lambda: time.sleep(500), threading.Event().wait, poll])
def test_a_pass_that_blocks_is_blamed(wait):
    @transform(Full, Full)
    def stuck(tree):
        wait()

    assert check(Num(1), stuck, patience=0.2).reason.startswith("stuck did not finish within 0.2")


def test_the_callers_own_alarm_is_kept():
    outer = signal.signal(signal.SIGALRM, handler := lambda *_: None)
    signal.alarm(500)
    try:
        check(Num(1), transform(Full, Full, name="keep")(lambda tree: tree), patience=5)
        assert signal.getsignal(signal.SIGALRM) is handler
    finally:
        left = signal.alarm(0)
        signal.signal(signal.SIGALRM, outer)
    assert left > 0


def test_runaway_recursion_in_another_thread_is_judged():
    script = """
from concurrent.futures import ThreadPoolExecutor
from stagewise import transform
from stagewise.testing import check
from tests.tools.checking.arithmetic import Full, Num
def size(tree): return sum(size(tree) for _ in "x")
print(ThreadPoolExecutor().submit(check, Num(1), transform(Full, Full)(size)).result().blamed)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "size\n"
