"""Times modpoly beside Sage, from Sage's objects to Sage's objects, on one thread.

Each line has the name of a job, our seconds and Sage's, separated by tabs. Sage caches its
polynomials, so each of its calls is the first in a process of its own.
"""

import contextlib
import functools
import multiprocessing
import time
from collections.abc import Callable
from typing import Any

from passagemath_schemes import GF, ZZ, EllipticCurve, pari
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


def loop(name: str, ours: Callable[[Any], Any], theirs: Callable[[Any], Any], *inputs: Any) -> None:
    """The best mean of five rounds over each side's inputs, in turn."""

    def mean(call: Callable[[Any], Any], values: list[Any]) -> float:
        return timed(lambda: [call(value) for value in values])[0] / len(values)

    rounds = [(mean(ours, inputs[0]), mean(theirs, inputs[-1])) for _ in range(5)]
    print(name, *map(min, zip(*rounds, strict=True)), sep="\t", flush=True)


def objects() -> None:
    K = modpoly.Field(2**256 - 189, "i^2+1")
    xs = [K.random_element(seed) for seed in range(2000)]
    theirs = [sage.to_sage(x) for x in xs]
    x, y = xs[0], theirs[0]
    assert sage.to_sage(x * xs[1]) == y * theirs[1]
    loop("product", lambda a: a * x, lambda a: a * y, xs, theirs)
    points, n = [K.curve(xs[:2]).random_point(seed) for seed in range(10)], 3**161
    images, m = [sage.to_sage(P) for P in points], ZZ(n)
    assert sage.to_sage(n * points[0]) == m * images[0]
    loop("multiple", lambda P: n * P, lambda P: m * P, points, images)
    walk = modpoly.walk(2, K(287496), steps=30, seed=1)
    for name, js in [("yes", walk[-3:]), ("no", xs[:50])]:
        others = [pari(sage.to_sage(j)) for j in js]
        assert all(modpoly.is_supersingular(j) == (name == "yes") for j in js)
        ours = functools.partial(modpoly.is_supersingular, threads=1)
        loop(name, ours, pari.ellissupersingular, js, others)


def small_values() -> None:
    large = GF((2**216 * 3**137 - 1, 2), "i", modulus=[1, 0, 1])
    for name, field in [("prime", GF(2**255 - 19)), ("square", large)]:
        js = [field.random_element() for _ in range(200)]
        ours = functools.partial(sage.classical_modular_polynomial, 2)
        theirs = functools.partial(classical_modular_polynomial, 2)
        assert ours(js[0]) == theirs(js[0])
        loop(name, ours, theirs, js)


def small_counts() -> None:
    for name, size in [("tiny", 101), ("binary", 2**8), ("ternary", 3**20), ("word", 2**31 - 1)]:
        K, curves = modpoly.Field(size), []
        for seed in range(0, 600, 2):
            a, b = K.random_element(seed), K.random_element(seed + 1)
            short = [a, b] if K.degree == 1 else [K(1), a, K(0), K(0), b]
            with contextlib.suppress(ValueError):
                curves += [short] if K.curve(short) else []
        others = [pari([sage.to_sage(a) for a in curve]) for curve in curves]
        ours = functools.partial(modpoly.count, modulus=K, threads=1)
        assert list(map(ours, curves)) == [curve.ellinit().ellcard() for curve in others]
        loop(name, ours, lambda curve: curve.ellinit().ellcard(), curves, others)


def csidh() -> None:
    p = int(pari("4 * 587 * vecprod(primes(74)[2..74]) - 1"))
    ours, theirs = modpoly.Field(p).curve([1, 0], order=p + 1), pari.ellinit([1, 0], p)

    def step(seed: int) -> Any:
        return ours.isogenies(587, eigenvalue=1, threads=1)[0].codomain

    def velu(seed: int) -> Any:
        while len(point := theirs.ellmul(theirs.random(), (p + 1) // 587)) == 1:
            pass
        return theirs.ellisogeny(point, 1)

    assert [int(a) for a in step(0)] == [int(a.lift()) for a in velu(0)]
    loop("csidh", step, velu, range(20))


def ring() -> None:
    """A curve one step below the crater of a volcano of degree 101."""
    prime = next(p for t in range(2**32, 2**33) if ZZ(p := t * t + 7 * 101**2).is_pseudoprime())
    a = modpoly.isogenies(101, modpoly.cm(-7, prime))[0].codomain
    field = GF(prime)

    def fresh() -> Any:
        return EllipticCurve(field, a)

    def ours() -> Any:
        # Sage keeps its curves, and with them their orders.
        curve = fresh()
        vars(curve).pop("_order", None)
        return sage.endomorphism_order(curve, threads=1)

    row("ring", ours, lambda: fresh().endomorphism_order())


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
    ring()
    csidh()
    objects()
    small_values()
    small_counts()
    seconds = min(timed(lambda: modpoly.compute(211, threads=1))[0] for _ in range(7))
    print("compute", seconds, 0, sep="\t")


if __name__ == "__main__":
    main()
