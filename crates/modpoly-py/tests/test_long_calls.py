"""Progress, Ctrl-C, other threads and fork."""

import multiprocessing
import os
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


@pytest.mark.skipif(sys.platform != "linux", reason="the masks are read from /proc")
def test_only_the_callers_thread_takes_signals():
    script = """
import modpoly, os, pathlib, signal
signal.pthread_sigmask(signal.SIG_SETMASK, [signal.SIGUSR2])
modpoly.compute(101, threads=3)
assert signal.pthread_sigmask(signal.SIG_BLOCK, []) == {signal.SIGUSR2}
for task in pathlib.Path("/proc/self/task").iterdir():
    if int(task.name) != os.getpid():
        print((task / "status").read_text().split("SigBlk:")[1].split()[0])
"""
    masks = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert len(masks) == 3
    for mask in masks:
        blocked = {number for number in signal.Signals if int(mask, 16) >> (number - 1) & 1}
        assert {signal.SIGINT, signal.SIGALRM, signal.SIGHUP, signal.SIGTERM} <= blocked
        assert signal.SIGSEGV not in blocked


def test_a_second_interrupt_of_sages_own_work_waits_for_its_thread():
    """The main thread blocks SIGINT while it handles one. Here it does so throughout."""
    script = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
from passagemath_schemes import ZZ
from cysignals.signals import AlarmInterrupt
import modpoly, os, subprocess
modpoly.compute(5)
ZZ(2**64 + 1).factor()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
subprocess.Popen(f"sleep 0.5; kill -INT {os.getpid()}; sleep 0.5; kill -ALRM {os.getpid()}", shell=True)
try:
    (ZZ(2**521 - 1) * ZZ(2**607 - 1)).factor()
except AlarmInterrupt:
    print("alive")
"""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    arguments = [sys.executable, "-c", script]
    done = subprocess.run(arguments, capture_output=True, env=environment, timeout=120)
    assert (done.returncode, done.stdout) == (0, b"alive\n")


def test_a_bad_degree_does_not_wait_for_a_count():
    def refuse(stage, done, total):
        raise AssertionError(f"{stage} has begun")

    for degree, cause in [(0, "not prime"), (4, "not prime"), (2**61 - 1, "limit")]:
        with pytest.raises(ValueError, match=cause):
            modpoly.isogeny(degree, [1, 2], 2**1279 - 1, progress=refuse)
    with pytest.raises(ValueError, match="characteristic"):
        modpoly.isogeny(2, [1, 0, 0, 0, "t"], 2, "t^1279+t^216+1", progress=refuse)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_fork():
    expected = [modpoly.compute(level) for level in (23, 29)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(modpoly.compute, (23, 29)).get(120) == expected
