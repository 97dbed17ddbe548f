"""Polynomials in one variable, as lists of coefficients with the constant first."""

from dataclasses import dataclass
from typing import Any, SupportsIndex

from . import _native
from ._convert import ElementLike, FieldLike, Path, Progress, fractions
from ._foreign import element
from ._prepared import cached
from ._rings import ModulusLike, Ring, ring


def _from_cache(
    level: SupportsIndex, base: Ring, options: tuple[object, ...]
) -> _native.Prepared | None:
    """Φ over the field, for a small call that leaves its options as they are."""
    return cached(level, base.finite_field()) if options == ("j", "auto", None, None) else None


def evaluate(
    level: SupportsIndex,
    at: ElementLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    invariant: str = "j",
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Any]:
    """The coefficients of Φ(at, Y): over Q, modulo any number, or in a finite field.

    They are integers, fractions where they are not whole, or tuples if there is a ``field``. An
    element of a finite ring of Sage, python-flint or cypari2 brings its own modulus and field.

    >>> modpoly.evaluate(2, 0)
    [-157464000000000, 8748000000, -162000, 1]
    >>> modpoly.evaluate(2, "i", 7, "i^2+1")
    [(5, 4), (1, 6), (2, 4), (1, 0)]
    """
    base = ring([element(at, "at")], modulus, field)
    request, x = (level, base.modulus, invariant, method, workdir), base.elements[0]
    monitor = threads, progress
    if base.field is None:
        return fractions(_native.evaluate_rational(request, x, False, monitor)[0])
    if phi := _from_cache(level, base, (invariant, method, workdir, progress)):
        return base.results(phi.evaluate(x, monitor))
    return base.results(_native.evaluate(request, x, base.finite_field(), False, monitor)[0])


def derivatives(
    level: SupportsIndex,
    at: ElementLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    invariant: str = "j",
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[list[Any]]:
    """Φ, ∂Φ/∂X and ∂²Φ/∂X² at X = ``at``, as three lists of equal length like :func:`evaluate`'s.

    >>> modpoly.derivatives(2, 0)[2]
    [-324000, 2976, -2, 0]
    """
    base = ring([element(at, "at")], modulus, field)
    request, x = (level, base.modulus, invariant, method, workdir), base.elements[0]
    if base.field is None:
        parts = _native.evaluate_rational(request, x, True, (threads, progress))
        return [fractions(poly) for poly in parts]
    K = base.finite_field()
    polys = _native.evaluate(request, x, K, True, (threads, progress))
    length = max(map(len, polys))
    return [base.results(poly + [K(0)] * (length - len(poly))) for poly in polys]


def roots(
    level: SupportsIndex,
    at: ElementLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    invariant: str = "j",
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Any]:
    """The roots of Φ(at, Y) in Q or in a finite field, ascending and repeated by multiplicity.

    >>> modpoly.roots(5, Fraction(-122023936, 161051))
    [Fraction(-52893159101157376, 11), Fraction(-4096, 11)]
    >>> modpoly.roots(2, 1728, 431)
    [4, 19, 19]
    """
    base = ring([element(at, "at")], modulus, field)
    request, x = (level, base.modulus, invariant, method, workdir), base.elements[0]
    monitor = threads, progress
    if base.modulus is None and base.field is None:
        return fractions(_native.rational_roots(request, x, monitor))
    if phi := _from_cache(level, base, (invariant, method, workdir, progress)):
        return base.results(phi.roots(x, monitor))
    return base.results(_native.roots(request, x, base.finite_field(), monitor))


@dataclass(frozen=True, kw_only=True)
class Invariant:
    """A modular function, as :func:`invariants` lists it."""

    name: str
    definition: str
    #: The primes at which it has no polynomial. Only j has levels that are not prime.
    excluded_primes: tuple[int, ...]
    #: Its polynomials have one term in so many.
    sparsity: int
    #: How many times shorter than those of j its coefficients become as the level grows.
    height_factor: float | None

    def __repr__(self) -> str:
        return f"<Invariant {self.name}>"


def invariants() -> dict[str, Invariant]:
    """The modular functions, by name.

    >>> modpoly.invariants()["weber"].height_factor
    72.0
    """
    return {
        name: Invariant(
            name=name,
            definition=definition,
            excluded_primes=tuple(primes),
            sparsity=sparsity,
            height_factor=factor,
        )
        for name, definition, primes, sparsity, factor in _native.invariants()
    }


def j_relation(invariant: str) -> list[tuple[int, int, int]]:
    """The terms ``(i, j, c)`` of the polynomial Ψ with Ψ(g^s, j) = 0, for g of sparsity s.

    >>> modpoly.j_relation("weber")
    [(3, 0, 1), (2, 0, -48), (1, 1, -1), (1, 0, 768), (0, 0, -4096)]
    """
    return _native.j_relation(invariant)
