"""Times modpoly beside Sage, from Sage's objects to Sage's objects, on one thread.

Each line has the name of a job, our seconds and Sage's, separated by tabs. Sage caches its
polynomials, so each of its calls is the first in a process of its own.
"""

import multiprocessing
import time
from collections.abc import Callable
from typing import Any

from passagemath_schemes import GF, EllipticCurve, pari
from sage.schemes.elliptic_curves.mod_poly import classical_modular_polynomial

import modpoly
from modpoly import sage


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def row(name: str, ours: Callable[[], Any], theirs: Callable[[], Any]) -> None:
    def measure() -> None:
        best, answer = min((timed(ours) for _ in range(5)), key=lambda run: run[0])
        seconds, expected = timed(theirs)
        assert answer == expected, name
        print(name, best, seconds, sep="\t", flush=True)

    process = multiprocessing.get_context("fork").Process(target=measure)
    process.start()
    process.join()
    assert process.exitcode == 0


def kernels(isogenies: list[Any]) -> list[Any]:
    return sorted(phi.kernel_polynomial().list() for phi in isogenies)


def main() -> None:
    pari.default("nbthreads", 1)
    j = GF((2**127 - 1, 2), "i", modulus=[1, 0, 1])([3**70, 5**50])
    row(
        "value",
        lambda: sage.classical_modular_polynomial(101, j, threads=1),
        lambda: classical_modular_polynomial(101, j),
    )
    row(
        "table",
        lambda: sage.classical_modular_polynomial(101, threads=1),
        lambda: classical_modular_polynomial(101),
    )
    prime = 2**127 - 1
    b = next(b for b in range(3, 100) if modpoly.isogenies(61, [-3, b], prime))
    curve = EllipticCurve(GF(prime), [-3, b])
    row(
        "isogenies",
        lambda: kernels(sage.isogenies_prime_degree(curve, 61, threads=1)),
        lambda: kernels(curve.isogenies_prime_degree(61)),
    )
    seconds = min(timed(lambda: modpoly.compute(211, threads=1))[0] for _ in range(7))
    print("compute", seconds, 0, sep="\t")


if __name__ == "__main__":
    main()
