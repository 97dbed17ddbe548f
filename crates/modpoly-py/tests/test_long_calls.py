"""Progress, Ctrl-C, other threads and fork."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest

import modpoly


def test_progress_arrives_in_order_on_the_calling_thread():
    reports = []
    modpoly.compute(53, progress=lambda *report: reports.append((threading.get_ident(), *report)))
    assert {report[0] for report in reports} == {threading.get_ident()}
    assert reports[0][2] == 0 and reports[-1][1] == "lifting" and reports[-1][2] == reports[-1][3]


def test_an_exception_of_the_callback_stops_the_work():
    def refuse(stage, done, total):
        raise KeyError(stage)

    with pytest.raises(KeyError):
        modpoly.count([1, 2], 2**1279 - 1, progress=refuse)
    assert modpoly.compute(2)[2, 1] == 1488


def test_other_threads_run_during_a_call():
    """The call would take hours, and only ends because the main thread gets to say so."""
    started, may_end = threading.Event(), threading.Event()

    def watch(*report):
        started.set()
        if may_end.is_set():
            raise StopIteration

    def work():
        with pytest.raises(StopIteration):
            modpoly.search(2**1279 - 1, -3, twist=True, threads=1, progress=watch)

    thread = threading.Thread(target=work)
    thread.start()
    started.wait()
    assert modpoly.compute(3, threads=1)[3, 3] == -1
    may_end.set()
    thread.join()


@pytest.mark.parametrize(
    "call", ["search(2**1279 - 1, -3, twist=True", "hilbert(-2557415807, 1009"]
)
def test_ctrl_c(call):
    script = f"""
import modpoly, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    modpoly.{call}, progress=lambda *report: print(flush=True))
except KeyboardInterrupt:
    print("stopped", modpoly.compute(2)[2, 1])
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().split() == [b"stopped", b"1488"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_fork():
    expected = [modpoly.compute(level) for level in (23, 29)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(modpoly.compute, (23, 29)).get(120) == expected
