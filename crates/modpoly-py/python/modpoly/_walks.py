"""Walks in the isogeny graph, and the facts about a curve."""

from __future__ import annotations

import operator
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, SupportsIndex

from . import _native
from ._convert import ElementLike, FieldLike, Path, Progress, effort_of, format_of
from ._curve import Curve
from ._curves import CurveLike, located
from ._errors import LimitError
from ._foreign import element
from ._rings import ModulusLike, Ring, ring


def _seed(seed: SupportsIndex | None) -> SupportsIndex:
    return secrets.randbits(64) if seed is None else seed


def _start(
    curve: CurveLike | None,
    at: ElementLike | None,
    modulus: ModulusLike | None,
    field: FieldLike | None,
) -> tuple[Ring, _native.Curve]:
    if curve is not None and at is None:
        return located(curve, modulus, field)
    if at is None or curve is not None:
        raise TypeError("give either a curve or its j-invariant, as `at`")
    base = ring([element(at, "at")], modulus, field)
    return base, _native.Curve.of_j(base.finite_field(), base.elements[0])


def walk(
    level: SupportsIndex,
    at: ElementLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    digits: Iterable[SupportsIndex] | None = None,
    steps: SupportsIndex | None = None,
    previous: ElementLike | None = None,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Any]:
    """The j after each step of a walk that never turns back: by ``digits``, or ``steps`` at random.

    Digit d takes choice d among the :func:`roots`, less one copy of the previous j.

    >>> modpoly.walk(2, 1728, 431, "i^2+1", digits=[1])
    [(19, 0)]
    """
    if (digits is None) == (steps is None):
        raise TypeError("give either `digits` or `steps`")
    earlier = [] if previous is None else [element(previous, "previous")]
    base = ring([element(at, "at"), *earlier], modulus, field)
    listed = None if digits is None else list(digits)
    choices = listed, len(listed or ()) if steps is None else steps, _seed(seed)
    start, back = base.elements[0], base.elements[1] if earlier else None
    found = _native.walk(level, base.finite_field(), start, back, choices, (threads, progress))
    return base.results(found)


def is_supersingular(
    at: ElementLike | Curve,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> bool:
    """Whether a j-invariant or a :class:`Curve` is supersingular. The answer is proved.

    >>> modpoly.is_supersingular(1728, 431), modpoly.is_supersingular(1728, 433)
    (True, False)
    """
    curve, j = (at, None) if isinstance(at, Curve) else (None, at)
    return _start(curve, j, modulus, field)[1].is_supersingular((threads, progress))


def supersingular(
    modulus: ModulusLike,
    field: FieldLike | None = None,
    *,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Any:
    """A supersingular j-invariant of the field, nearly uniform among them.

    >>> modpoly.supersingular(13)
    5
    """
    base = ring([], modulus, field)
    j = _native.supersingular(base.finite_field(), _seed(seed), (threads, progress))
    return base.results([j])[0]


def path(
    at: ElementLike,
    to: ElementLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    degree: SupportsIndex | None = None,
    effort: SupportsIndex = 20,
    factors: Iterable[SupportsIndex] = (),
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[tuple[int, Any]] | None:
    """The steps ``(ℓ, j)`` of a path between two j-invariants, or ``None`` if there is none.

    With a ``degree`` the ℓ multiply to that, and the path never turns back.
    :meth:`Curve.isogeny_to` gives the isogeny itself.

    >>> modpoly.path(1728, 19, 431, "i^2+1", degree=2)
    [(2, (19, 0))]
    """
    base = ring([element(at, "at"), element(to, "to")], modulus, field)
    (start, end), limit = base.elements, effort_of(effort, factors)
    steps = _native.path(base.finite_field(), start, end, degree, limit, (threads, progress))
    return None if steps is None else [(level, base.results([j])[0]) for level, j in steps]


def isogenous(
    curve: CurveLike,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> list[Any]:
    """Each j-invariant of the curve's isogeny class over its field, ordered as :func:`roots` are.

    >>> modpoly.isogenous([1, 0], 11)
    [0, 1]
    """
    base, made = located(curve, modulus, field)
    return base.results(_native.isogenous(made, (threads, progress)))


@dataclass(frozen=True, kw_only=True)
class Factors:
    """A factorisation, as pairs of a number and its exponent."""

    primes: tuple[tuple[int, int], ...]
    #: What the effort did not split.
    composites: tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """A value that rests on a number which was not factored, with what is known about it."""

    multiple_of: int | None = None
    above: int | None = None


def describe(
    curve: CurveLike | None = None,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    at: ElementLike | None = None,
    only: str | None = None,
    order: SupportsIndex | None = None,
    effort: SupportsIndex = 20,
    factors: Iterable[SupportsIndex] = (),
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Any:
    """The facts about a curve, as a dict with the command's keys, or the value of the key ``only``.

    Factors of up to ``effort`` digits are sought, after the given ``factors``. What rests on a part
    that stays composite is :class:`Unknown`. With ``at``, what depends on the twist is left out.

    >>> facts = modpoly.describe([1, 2], 1009)
    >>> facts["order"], facts["order-factors"].primes
    (1008, ((2, 4), (3, 2), (7, 1)))
    >>> modpoly.describe(modpoly.cm(-23, 59), only="discriminant")
    -23
    """
    base, made = _start(curve, at, modulus, field)
    if order is not None:
        if at is not None:
            raise ValueError("an order belongs to one twist; give a curve in place of `at`")
        made.set_order(order)

    def value(kind: str, content: Any) -> object:
        if kind == "element":
            return base.results([content])[0]
        if kind == "factors":
            return Factors(primes=tuple(content[0]), composites=tuple(content[1]))
        if kind == "plain":
            return content
        return Unknown() if kind == "unknown" else Unknown(**{kind: content})

    found = _native.describe(
        made, only, at is None, effort_of(effort, factors), (threads, progress)
    )
    facts = {key: value(kind, content) for key, kind, content in found}
    return facts if only is None else facts.popitem()[1]


class Volcano:
    """The ℓ-volcano of an ordinary curve. Its vertices are found only when they are asked for.

    A notebook draws it.

    >>> v = modpoly.volcano(2, modpoly.cm(-23, 59))
    >>> v.height, v.depth, v.crater, v.size, len(v.vertices())
    (1, 0, 3, 6, 6)
    """

    __slots__ = ("_base", "_curve", "_level", "_limit", "_volcano")

    def __init__(self, *_: object) -> None:
        raise TypeError("use modpoly.volcano to get a volcano")

    def _survey(self, level: int, curve: Curve, limit: Any, is_plain: bool, monitor: Any) -> None:
        self._level, self._curve, self._limit = level, curve, limit
        self._base = Ring(curve.modulus, curve.field.polynomial if is_plain else curve.field, [])
        self._volcano = _native.Volcano(level, curve._curve, limit, monitor)

    @property
    def level(self) -> int:
        """The degree of the isogenies."""
        return self._level

    @property
    def height(self) -> int:
        """The depth of the floor."""
        return self._volcano.shape()[0]

    @property
    def depth(self) -> int:
        """That of the given curve, 0 on the crater."""
        return self._volcano.shape()[1]

    @property
    def crater(self) -> int | None:
        """The number of j-invariants on the crater, or ``None`` if it is out of reach."""
        return self._volcano.shape()[2]

    @property
    def size(self) -> int | None:
        """The number of all its j-invariants, or ``None`` if the crater is out of reach."""
        return self._volcano.shape()[3]

    def vertices(
        self, *, threads: SupportsIndex | None = None, progress: Progress | None = None
    ) -> dict[Any, tuple[int, dict[Any, int]]]:
        """For each j its depth, and the number of isogenies to each of its neighbours."""
        found = self._volcano.vertices((threads, progress))
        js = self._base.results(j for j, _, _ in found)
        return {
            j: (depth, {js[other]: count for other, count in neighbours})
            for j, (_, depth, neighbours) in zip(js, found, strict=True)
        }

    def to_text(self, format: str = "json") -> str:
        """The graph in the format ``json``, ``dot`` or ``svg``."""
        return self._volcano.text(format)

    def save(self, path: Path, format: str | None = None) -> None:
        """Write a file, whole or not at all. Its extension may choose format and compression."""
        self._volcano.save(path, format or format_of(path, ("dot", "svg"), "json"))

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_text("svg")
        except LimitError:
            return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Volcano):
            return NotImplemented
        return (self._level, self._curve) == (other._level, other._curve)

    def __hash__(self) -> int:
        return hash((self._level, self._curve))

    def __getstate__(self) -> tuple[int, Curve, Any, bool]:
        return self._level, self._curve, self._limit, self._base.field is not self._curve.field

    def __setstate__(self, state: tuple[int, Curve, Any, bool]) -> None:
        self._survey(*state, None)

    def __repr__(self) -> str:
        return f"<Volcano of level {self._level} and height {self.height}>"


def volcano(
    level: SupportsIndex,
    curve: CurveLike | None = None,
    modulus: ModulusLike | None = None,
    field: FieldLike | None = None,
    *,
    at: ElementLike | None = None,
    effort: SupportsIndex = 20,
    factors: Iterable[SupportsIndex] = (),
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Volcano:
    """The volcano of a prime level around an ordinary curve, or around the j-invariant ``at``.

    >>> modpoly.volcano(2, [1, 2], 1009)
    <Volcano of level 2 and height 3>
    """
    base, made = _start(curve, at, modulus, field)
    found, is_plain = object.__new__(Volcano), not isinstance(base.field, _native.Field)
    limit = effort_of(effort, factors)
    found._survey(operator.index(level), Curve._of(made), limit, is_plain, (threads, progress))
    return found
