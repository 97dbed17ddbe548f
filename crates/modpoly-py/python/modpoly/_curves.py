"""Counting points, finding curves, and their isogenies.

A curve is ``[a4, a6]``, ``[a1, a2, a3, a4, a6]``, ``[j]``, a :class:`Curve` or a :class:`Model`.
"""

import operator
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

from . import _native
from ._convert import ElementLike, FieldLike, Path, Progress, brief
from ._curve import Curve, Model, entries
from ._fields import Field, integer, known_field, prime_power, require_degree
from ._foreign import Read, Value, element
from ._isogeny import Isogeny, RandomIsogeny
from ._native import FieldElement
from ._rings import ModulusLike, Ring, ring

CurveLike = Iterable[ElementLike] | Curve | Model
Share = tuple[SupportsIndex, SupportsIndex] | None

#: What the native module reads by itself.
_NATIVE = frozenset([int, FieldElement])


def _coefficients(curve: CurveLike) -> list[Read]:
    if isinstance(curve, Model):
        return list(curve.curve.coefficients)
    if isinstance(curve, Curve):
        own = frozenset([curve.modulus])
        return [a if isinstance(a, FieldElement) else Value((a,), moduli=own) for a in curve.curve]
    return [element(a, "a coefficient of the curve") for a in entries(curve)]


def located(
    curve: CurveLike,
    modulus: ModulusLike | None,
    field: FieldLike | None,
    others: Sequence[Read] = (),
) -> tuple[Ring, _native.Curve]:
    """The curve in the ring of its call. The elements of that ring are the ``others``."""
    values = _coefficients(curve)
    base = ring([*values, *others], modulus, field)
    K, own = base.finite_field(), curve.curve if isinstance(curve, Model) else curve
    # An order that was only typed into a Curve is not relied on.
    is_whole = isinstance(own, Curve) and "_curve" in vars(own) and own.field == K
    made = vars(own)["_curve"] if is_whole else _native.Curve(K, base.elements[: len(values)])
    return base._replace(elements=base.elements[len(values) :]), made


def _to_count(
    curve: CurveLike, modulus: ModulusLike | None, field: FieldLike | None
) -> tuple[_native.Curve, int]:
    """The curve, and the degree of the extension to count over."""
    if modulus is None or isinstance(modulus, Field):
        return located(curve, modulus, field)[1], 1
    p, degree = prime_power(operator.index(modulus))
    if degree == 1:
        return located(curve, p, field)[1], 1
    values = _coefficients(curve)
    # Z/p^k is not the field of that size.
    if any(isinstance(a, Value) and a.moduli - {p} for a in values):
        raise ValueError(
            f"the field has characteristic {brief(p)}, and a coefficient is given "
            "modulo another number; lift it to an integer"
        )
    base = ring(values, p, field)
    K = base.finite_field()
    if K.name is None:
        _native.check_coefficients(K, base.elements)
    else:
        require_degree(K, degree)
    return _native.Curve(K, base.elements), degree // K.degree


def count(
    curve: CurveLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> int:
    """The number of points on a curve over any finite field.

    ``modulus`` may be a :class:`Field` or its size. A :class:`Curve` brings its own, and so do the
    elements of finite fields. In a binary field, bit k of a hex string stands for t^k. A long count
    keeps its work in a ``workdir``, and resumes from there.

    >>> modpoly.count([0, 486662, 0, 1, 0], 2**255 - 19) // 8 - 2**252
    27742317777372353535851937790883648493
    >>> modpoly.count([1, 0, 0, 0, "t"], 2, "t^7+t+1") % 4
    0
    >>> modpoly.count([1, 3], 11**12)
    3138426453600
    """
    made, degree = None, 1
    if type(curve) is list and field is None:
        if type(modulus) is Field and _NATIVE.issuperset(map(type, curve)):
            made = _native.Curve(modulus, curve)
        elif type(modulus) is int and len(curve) == 2 and type(curve[0]) is type(curve[1]) is int:
            if prime_power(modulus)[1] == 1:
                made = _native.Curve(known_field(modulus, None, 1), curve)
    if made is None:
        made, degree = _to_count(curve, modulus, field)
    order = _native.count(made, degree, (workdir, None), (threads, progress))
    assert order is not None
    return order


def count_each(
    curves: Iterable[CurveLike],
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[int]:
    """The orders of many curves, counted on all threads with Φ prepared once for each field.

    >>> modpoly.count_each([[1, 1], [1, 2], [12, 34]], 1009)
    [1034, 1008, 1017]
    """
    if modulus is not None and not isinstance(modulus, Field):
        if prime_power(operator.index(modulus))[1] > 1:
            modulus, field = Field(modulus, field), None
    made = [located(curve, modulus, field)[1] for curve in curves]
    return _native.count_each(made, (threads, progress))


def shard_count(
    curve: CurveLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    index: SupportsIndex,
    count: SupportsIndex,
    workdir: Path,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Do one share of a count. :func:`count` with the same ``workdir`` then gives the result."""
    made, degree = _to_count(curve, modulus, field)
    _native.count(made, degree, (workdir, (index, count)), (threads, progress))


def _search(
    modulus: ModulusLike,
    a4: SupportsIndex | None,
    share: Share,
    *,
    montgomery: bool = False,
    edwards: SupportsIndex | None = None,
    start: SupportsIndex = 1,
    step: SupportsIndex = 1,
    cofactor: SupportsIndex = 1,
    twist: bool = False,
    twist_cofactor: SupportsIndex | None = None,
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Curve | None:
    families = {"a4": a4, "montgomery": 0 if montgomery else None, "edwards": edwards}
    chosen = [(name, fixed) for name, fixed in families.items() if fixed is not None]
    if len(chosen) != 1:
        raise TypeError("give one of `a4`, `montgomery=True` and `edwards`")
    if twist and twist_cofactor is not None:
        raise ValueError("give `twist` for the same cofactor, or `twist_cofactor`, and not both")
    K = ring([], modulus, None).finite_field()
    if K.degree > 1:
        raise ValueError("a search needs a prime field")
    [(name, given)], p = chosen, K.characteristic
    fixed, other = integer(given, name, p), cofactor if twist else twist_cofactor
    family = fixed, integer(start, "start", p), step, cofactor, other
    found = _native.search(K, name, family, (workdir, share), (threads, progress))
    if found is None:
        return None
    curve, parameter = found
    if name == "a4":
        return Curve._of(curve)
    model = K.montgomery(parameter) if name == "montgomery" else K.edwards(fixed, parameter)
    model.curve._curve.inherit(curve)
    return model.curve


def search(
    modulus: ModulusLike,
    a4: SupportsIndex | None = None,
    *,
    montgomery: bool = False,
    edwards: SupportsIndex | None = None,
    start: SupportsIndex = 1,
    step: SupportsIndex = 1,
    cofactor: SupportsIndex = 1,
    twist: bool = False,
    twist_cofactor: SupportsIndex | None = None,
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Curve:
    """The first curve of a family whose order is ``cofactor`` times a prime.

    The parameter runs from ``start`` by ``step``: b in y² = x³ + a4·x + b, Montgomery's A, or
    Edwards' d for the a that ``edwards`` gives. The curve's ``model`` has those two. With ``twist``
    the same must hold for the quadratic twist, and with ``twist_cofactor`` for that cofactor.

    >>> modpoly.search(2**31 - 1, 1, cofactor=4, twist=True)
    <Curve [1, 253] modulo 2147483647 of order 2147498348>
    """
    found = _search(
        modulus,
        a4,
        None,
        montgomery=montgomery,
        edwards=edwards,
        start=start,
        step=step,
        cofactor=cofactor,
        twist=twist,
        twist_cofactor=twist_cofactor,
        workdir=workdir,
        threads=threads,
        progress=progress,
    )
    assert found is not None
    return found


def shard_search(
    modulus: ModulusLike,
    a4: SupportsIndex | None = None,
    *,
    index: SupportsIndex,
    count: SupportsIndex,
    workdir: Path,
    **options: Any,
) -> None:
    """Do one share of a :func:`search` with these options, which then has the result at once."""
    _search(modulus, a4, (index, count), workdir=workdir, **options)


def isogenies(
    degree: SupportsIndex,
    curve: CurveLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    to: ElementLike | None = None,
    eigenvalue: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Isogeny]:
    """Every separable cyclic isogeny of this degree over the curve's field, one for each kernel.

    ``to`` keeps those whose codomain has that j-invariant, and ``eigenvalue`` those on whose kernel
    Frobenius acts as that number.

    >>> sorted(phi.kernel_polynomial for phi in modpoly.isogenies(2, [-1, 0], 1009))
    [(0, 1), (1, 1), (1008, 1)]
    """
    base, made = located(curve, modulus, field, [] if to is None else [element(to, "to")])
    j, source = None if to is None else base.elements[0], Curve._of(made)
    found = _native.Isogeny.rational(made, degree, j, eigenvalue, (threads, progress))
    is_plain = not isinstance(base.field, Field)
    return [Isogeny._of(map, source=source, _is_plain=is_plain) for map in found]


def isogeny(
    degree: SupportsIndex,
    curve: CurveLike,
    modulus: ModulusLike | None = None,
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
    base, made = located(curve, modulus, field)
    # A seed gives one result, whether or not the curve knows its order.
    made = _native.Curve(made.field, list(made.coefficients()))
    extension, lists = _native.random_isogeny(degree, made, order, seed, (threads, progress))
    point, kernel, codomain, (j,) = (
        tuple(tuple(base.results(value)) for value in values) for values in lists
    )
    return RandomIsogeny(
        degree=operator.index(degree),
        extension=tuple(base.results(extension)),
        kernel_point=point,
        kernel_polynomial=kernel,
        codomain=codomain,
        j=j,
    )
