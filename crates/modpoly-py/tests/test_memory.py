"""Under a limit on addresses, a conversion succeeds or raises MemoryError."""

import subprocess
import sys

import pytest

import modpoly

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's")

# Results are kept until memory runs out, so the call meets a different shortage with each limit.
SCRIPT = """
import pickle, re, resource, sys
import modpoly, modpoly.flint

phi, graph = modpoly.read(sys.argv[1]), modpoly.graph(2, 20011)
call = eval("lambda: " + sys.argv[2])
expected = call()
for room in (0, 3, 9, 14, 30, 70):
    taken = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
    resource.setrlimit(resource.RLIMIT_AS, (taken + (room << 20), resource.RLIM_INFINITY))
    kept = []
    try:
        while True:
            kept.append(call())
    except MemoryError:
        resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
    assert all(result == expected for result in kept)
    del kept
print(call() == expected)
"""


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "phi.bin"
    modpoly.save(path, 101)
    return path


@pytest.mark.parametrize(
    "call",
    [
        "str(phi)",
        "phi.terms()",
        "pickle.dumps(phi)",
        "phi.to_bytes()",
        "phi.reduce(2**40000)",
        "[phi[i, j] for i in range(103) for j in range(103)]",
        "graph.to_text()",
        "modpoly.flint.bivariate(phi)",
    ],
)
def test_a_conversion_that_does_not_fit(table, call):
    arguments = [sys.executable, "-c", SCRIPT, table, call]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


def test_threads_that_do_not_fit():
    script = """
import modpoly, resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
try:
    modpoly.compute(101, threads=1000)
except MemoryError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "fewer threads" in done.stdout
