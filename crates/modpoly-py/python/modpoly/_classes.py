"""Class polynomials, and the curves that come from them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import SupportsIndex

from . import _native
from ._convert import Path, Progress
from ._curve import Curve
from ._fields import Field
from ._foreign import number, sequence
from ._rings import ModulusLike, characteristic, ring


def hilbert(
    discriminant: SupportsIndex,
    modulus: ModulusLike | None = None,
    invariant: str = "j",
    *,
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[int]:
    """The Hilbert class polynomial, constant first, or the smaller one of another ``invariant``.

    That is ``"weber"``, ``"gamma2"`` or a double eta quotient such as ``"w5w7"``. The ``method`` is
    ``"auto"``, ``"complex"`` or ``"crt"``. The last keeps its work in a ``workdir``, and resumes
    from there.

    >>> modpoly.hilbert(-23)
    [12771880859375, -5151296875, 3491750, 1]
    >>> modpoly.hilbert(-23, invariant="weber")
    [-1, -1, 0, 1]
    >>> modpoly.hilbert(-23, invariant="gamma2", method="crt")
    [23375, 650, 155, 1]
    """
    return _native.hilbert(
        discriminant,
        characteristic(modulus),
        (invariant, method),
        (workdir, None),
        (threads, progress),
    )


def shard_hilbert(
    discriminant: SupportsIndex,
    modulus: ModulusLike | None = None,
    invariant: str = "j",
    *,
    index: SupportsIndex,
    count: SupportsIndex,
    workdir: Path,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Do one share of a class polynomial. :func:`hilbert` with the same ``workdir`` then merges."""
    _native.hilbert(
        discriminant,
        characteristic(modulus),
        (invariant, "auto"),
        (workdir, (index, count)),
        (threads, progress),
    )


def _rational(value: object, argument: str) -> Fraction:
    found = number(value, argument)
    if found is None or found.moduli or found.polynomial is not None:
        raise TypeError(f"{argument}: a rational number is needed, not {type(value).__name__}")
    return Fraction(found.terms[0], found.denominator)


def class_discriminant(
    coefficients: Iterable[SupportsIndex],
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> int | None:
    """The D for which a polynomial is H_D, or ``None``. The answer is proven.

    It takes the coefficients, constant first, or a polynomial of Sage, PARI or FLINT.

    >>> modpoly.class_discriminant([-121287375, 191025, 1])
    -15
    >>> modpoly.class_discriminant([-121287375, 191026, 1]) is None
    True
    """
    terms = sequence(coefficients)
    if terms is None:
        raise TypeError("coefficients must be a list of integers, or a polynomial over Z")
    numbers = [_rational(term, "coefficients") for term in terms]
    if any(term.denominator != 1 for term in numbers):
        return None
    return _native.class_discriminant([term.numerator for term in numbers], (threads, progress))


def cm_discriminant(j: SupportsIndex | Fraction) -> int | None:
    """The discriminant of the curves with this rational j, or ``None`` if they have no CM.

    >>> modpoly.cm_discriminant(-3375), modpoly.cm_discriminant(1729)
    (-7, None)
    """
    value = _rational(j, "j")
    return _native.cm_discriminant(value.numerator) if value.denominator == 1 else None


def _prime_field(modulus: ModulusLike | None) -> Field | None:
    K = None if modulus is None else ring([], modulus, None).finite_field()
    if K is not None and K.degree > 1:
        raise ValueError("the CM method needs a prime field")
    return K


def cm(
    discriminant: SupportsIndex | None = None,
    modulus: ModulusLike | None = None,
    order: SupportsIndex | None = None,
    *,
    any: bool = False,
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Curve:
    """A curve with this CM discriminant over F_p: the twist with ``order`` points, or the fewest.

    A ``modulus`` and an ``order`` tell the discriminant. From an ``order`` alone, the prime is
    chosen too. With ``any`` it is whichever such curve comes soonest, which at a large discriminant
    is far sooner. A long job keeps its work in a ``workdir``, and resumes from there.

    >>> modpoly.cm(-23, 59).order
    48
    >>> found = modpoly.cm(order=10**30, any=True)
    >>> modpoly.count(found) == 10**30
    True
    """
    K = _prime_field(modulus)
    made = _native.cm(discriminant, K, order, any, (workdir, None), (threads, progress))
    assert made is not None
    p, a, points, found = made
    curve = tuple(a[3:] if a[:3] == [0, 0, 0] else a)
    return Curve(modulus=p, curve=curve, order=points, discriminant=found)


def shard_cm(
    discriminant: SupportsIndex | None = None,
    modulus: ModulusLike | None = None,
    order: SupportsIndex | None = None,
    *,
    index: SupportsIndex,
    count: SupportsIndex,
    workdir: Path,
    any: bool = False,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Do one share of the CM method. :func:`cm` with the same arguments then gives the curve."""
    K = _prime_field(modulus)
    _native.cm(discriminant, K, order, any, (workdir, (index, count)), (threads, progress))
