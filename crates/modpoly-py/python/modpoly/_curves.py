"""Counting points, finding curves, and their isogenies.

A curve is ``[a4, a6]``, ``[a1, a2, a3, a4, a6]``, ``[j]`` or a :class:`Curve`.
"""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsIndex

from . import _native
from ._convert import Element, ElementLike, FieldLike, Progress, brief, elements
from ._foreign import Value, coefficients, element, sequence
from ._rings import ring

#: Coefficients, constant first.
Polynomial = tuple[Element, ...]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A curve over a prime field, as :func:`search` or :func:`cm` finds it."""

    modulus: int
    #: ``(a4, a6)``, or all five coefficients if the others do not vanish.
    curve: tuple[int, ...]
    order: int
    #: That of the endomorphism ring, if :func:`cm` made the curve.
    discriminant: int | None = None

    def __repr__(self) -> str:
        curve = ", ".join(map(brief, self.curve))
        return f"<Curve [{curve}] modulo {brief(self.modulus)} of order {brief(self.order)}>"


@dataclass(frozen=True, kw_only=True)
class Isogeny:
    """A separable isogeny that is defined over the curve's field."""

    degree: int
    #: Monic.
    kernel_polynomial: Polynomial
    #: All five coefficients.
    codomain: tuple[Element, ...]
    #: The j-invariant of the codomain.
    j: Element
    #: ``(N, D)``, for x ↦ N/D.
    x_map: tuple[Polynomial, ...]
    #: ``(A, B, C)``, for y ↦ (Ay + B)/C.
    y_map: tuple[Polynomial, ...]

    def __repr__(self) -> str:
        return f"<Isogeny of degree {self.degree}>"


@dataclass(frozen=True, kw_only=True)
class RandomIsogeny:
    """An isogeny over the field of the torsion. Its elements are polynomials modulo ``extension``."""

    degree: int
    #: A monic irreducible polynomial over the curve's field.
    extension: Polynomial
    kernel_point: tuple[Polynomial, ...]
    kernel_polynomial: tuple[Polynomial, ...]
    #: All five coefficients.
    codomain: tuple[Polynomial, ...]
    j: Polynomial

    def __repr__(self) -> str:
        extension = len(self.extension) - 1
        return f"<RandomIsogeny of degree {self.degree} over an extension of degree {extension}>"


CurveLike = Iterable[ElementLike] | Curve


def _coefficients(curve: CurveLike) -> list[str | Value]:
    if isinstance(curve, Curve):
        return [Value((a,), moduli=frozenset([curve.modulus])) for a in curve.curve]
    entries = sequence(curve)
    if entries is None:
        raise TypeError(
            "curve must be a list, [a4, a6] or [a1, a2, a3, a4, a6] or [j], or a modpoly.Curve, "
            f"not {type(curve).__name__}"
        )
    return [element(a, "a coefficient of the curve") for a in entries]


def _found(found: tuple[int, list[int], int], discriminant: int | None = None) -> Curve:
    modulus, a, order = found
    curve = tuple(a if any(a[:3]) else a[3:])
    return Curve(modulus=modulus, curve=curve, order=order, discriminant=discriminant)


def count(
    curve: CurveLike,
    modulus: SupportsIndex | None = None,
    field: FieldLike | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> int:
    """The number of points on a curve over any finite field.

    ``modulus`` may be the size of the field. A :class:`Curve` brings its own, and so do the elements
    of Sage's and PARI's finite fields. In a binary field, bit k of a hex string stands for t^k.

    >>> modpoly.count([0, 486662, 0, 1, 0], 2**255 - 19) // 8 - 2**252
    27742317777372353535851937790883648493
    >>> modpoly.count([1, 0, 0, 0, "t"], 2, "t^7+t+1") % 4
    0
    >>> modpoly.count([1, 3], 11**12)
    3138426453600
    """
    values, degree = _coefficients(curve), 1
    if modulus is not None:
        modulus, degree = _native.prime_power(modulus, (threads, None))
        # Z/p^k is not the field of that size.
        if degree > 1 and any(isinstance(a, Value) and a.moduli - {modulus} for a in values):
            raise ValueError(
                f"the field has characteristic {brief(modulus)}, and a coefficient is given "
                "modulo another number; lift it to an integer"
            )
    base = ring(values, modulus, field)
    return _native.count(base.elements, base.finite_field(), degree, (threads, progress))


def search(
    modulus: SupportsIndex,
    a4: SupportsIndex,
    *,
    start: SupportsIndex = 1,
    cofactor: SupportsIndex = 1,
    twist: bool = False,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Curve:
    """The curve y² = x³ + a4·x + b with the least b ≥ ``start`` and ``cofactor`` times a prime order.

    With ``twist``, the same must hold for the quadratic twist.

    >>> modpoly.search(2**31 - 1, 1, cofactor=4, twist=True)
    <Curve [1, 253] modulo 2147483647 of order 2147498348>
    """
    values = [coefficients([a4], "a4"), coefficients([start], "start")]
    ring(values, modulus, None)  # Refuses a residue of another modulus.
    a4, start = (value.terms[0] for value in values)
    return _found(_native.search(modulus, a4, start, cofactor, bool(twist), (threads, progress)))


def cm(
    discriminant: SupportsIndex | None = None,
    modulus: SupportsIndex | None = None,
    order: SupportsIndex | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Curve:
    """A curve with this CM discriminant over F_p: the twist with ``order`` points, or the fewest.

    From an ``order`` alone, the discriminant and the prime are chosen too.

    >>> modpoly.cm(-23, 59).order
    48
    >>> found = modpoly.cm(order=10**30)
    >>> modpoly.count(found) == 10**30
    True
    """
    return _found(*_native.cm(discriminant, modulus, order, (threads, progress)))


def isogenies(
    degree: SupportsIndex,
    curve: CurveLike,
    modulus: SupportsIndex | None = None,
    field: FieldLike | None = None,
    *,
    to: ElementLike | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Isogeny]:
    """Every separable isogeny of a prime degree over the curve's field, one for each kernel.

    ``to`` keeps those whose codomain has that j-invariant.

    >>> sorted(phi.kernel_polynomial for phi in modpoly.isogenies(2, [-1, 0], 1009))
    [(0, 1), (1, 1), (1008, 1)]
    """
    a = _coefficients(curve)
    base = ring(a if to is None else [*a, element(to, "to")], modulus, field)
    target = None if to is None else base.elements[-1]
    found = []
    for lists in _native.rational_isogenies(
        degree, base.elements[: len(a)], base.finite_field(), target, (threads, progress)
    ):
        kernel, codomain, (j,), *maps = (tuple(elements(terms, base.field)) for terms in lists)
        found.append(
            Isogeny(
                degree=operator.index(degree),
                kernel_polynomial=kernel,
                codomain=codomain,
                j=j,
                x_map=tuple(maps[:2]),
                y_map=tuple(maps[2:]),
            )
        )
    return found


def isogeny(
    degree: SupportsIndex,
    curve: CurveLike,
    modulus: SupportsIndex | None = None,
    field: FieldLike | None = None,
    *,
    order: SupportsIndex | None = None,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> RandomIsogeny:
    """A uniformly random isogeny of a prime degree. An ``order`` saves counting the points.

    >>> modpoly.isogeny(2, [-1, 0], 1009, seed=1)
    <RandomIsogeny of degree 2 over an extension of degree 1>
    """
    base = ring(_coefficients(curve), modulus, field)
    extension, lists = _native.random_isogeny(
        degree, base.elements, base.finite_field(), order, seed, (threads, progress)
    )
    point, kernel, codomain, (j,) = (
        tuple(tuple(elements(value, base.field)) for value in values) for values in lists
    )
    return RandomIsogeny(
        degree=operator.index(degree),
        extension=tuple(elements(extension, base.field)),
        kernel_point=point,
        kernel_polynomial=kernel,
        codomain=codomain,
        j=j,
    )
