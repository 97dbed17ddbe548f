"""Curves, their points, and their other models."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _native
from ._convert import ElementLike, Progress, brief, effort_of, require_version
from ._fields import Field, entropy, known_field
from ._foreign import sequence
from ._lazy import lazy
from ._native import FieldElement

if TYPE_CHECKING:
    from ._isogeny import Isogeny


def entries(curve: object) -> list[Any]:
    """The coefficients of a curve that is given as a list."""
    found = sequence(curve)
    if found is None:
        raise TypeError(
            "curve must be a list, [a4, a6] or [a1, a2, a3, a4, a6] or [j], or a modpoly.Curve, "
            f"not {type(curve).__name__}"
        )
    return found


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Record:
    modulus: int
    curve: tuple[Any, ...]
    order: int
    #: That of the endomorphism ring, if :func:`cm` made the curve.
    discriminant: int | None = None


class Curve(_Record):
    """An elliptic curve over a finite field, from :meth:`Field.curve`, :func:`search` or :func:`cm`.

    Curves with the same field and equation are equal. A curve remembers its order.

    >>> E = modpoly.Field(431, "i^2+1").curve([1, 0])
    >>> E.j, E.order, E.structure()
    (4, 186624, (432, 432))
    >>> P = E(0, 0)
    >>> P.order(), 2 * P == E.infinity()
    (2, True)
    """

    #: The Montgomery or Edwards model from which the curve was made.
    model: Model | None = None

    @classmethod
    def _of(cls, curve: _native.Curve, **known: object) -> Curve:
        made = object.__new__(cls)
        vars(made).update(known, _curve=curve, field=curve.field)
        return made

    @lazy
    def _curve(self) -> _native.Curve:
        made = _native.Curve(self.field, [self.field._given(a, "curve") for a in self.curve])
        if "order" in vars(self):
            made.set_order(self.order)
        return made

    @lazy
    def field(self) -> Field:
        """The field of the coefficients."""
        own = (a.field for a in self.curve if isinstance(a, FieldElement))
        return next(own, None) or known_field(self.modulus, None, 1)

    @lazy
    def modulus(self) -> int:
        """The characteristic."""
        return self.field.characteristic

    @lazy
    def curve(self) -> tuple[Any, ...]:
        """``(a4, a6)``, or all five if the others do not vanish; integers over a prime field."""
        a = self.coefficients if any(self.coefficients[:3]) else self.coefficients[3:]
        return tuple(map(int, a)) if self.field.name is None else a

    @lazy
    def order(self) -> int:
        """The number of points. :func:`count` finds it with ``threads`` and ``progress``."""
        return self._curve.order(None)

    @lazy
    def coefficients(self) -> tuple[FieldElement, ...]:
        """``(a1, a2, a3, a4, a6)``."""
        return tuple(self._curve.coefficients())

    @lazy
    def j(self) -> FieldElement:
        """The j-invariant."""
        return self._curve.j()

    @property
    def trace(self) -> int:
        """That of Frobenius."""
        return self.field.order + 1 - self.order

    def _known_order(self) -> int | None:
        return self.order if "order" in vars(self) else self._curve.known_order()

    def __call__(self, x: ElementLike, y: ElementLike) -> Point:
        """The point with these coordinates."""
        return Point(self, self._curve.point(self.field._given(x, "x"), self.field._given(y, "y")))

    def infinity(self) -> Point:
        """The zero of the group."""
        return Point(self, self._curve.infinity())

    def lift_x(self, x: ElementLike) -> Point | None:
        """A point with this x, if the field has one."""
        point = self._curve.lift_x(self.field._given(x, "x"))
        return None if point is None else Point(self, point)

    def random_point(self, seed: SupportsIndex | None = None) -> Point:
        """A random point. Without a seed, the system's randomness decides."""
        return Point(self, self._curve.random_point(entropy(seed)))

    def is_supersingular(self, *, progress: Progress | None = None) -> bool:
        """Whether the curve is supersingular. That needs no count."""
        return self._curve.is_supersingular((None, progress))

    def structure(self, *, progress: Progress | None = None) -> tuple[int, int]:
        """``(n, m)`` for the group Z/n × Z/m, where m divides n."""
        n, m = self._curve.structure((None, progress))
        return n, m

    def generators(self, *, progress: Progress | None = None) -> tuple[Point, ...]:
        """Independent points with the orders of :meth:`structure`, less those of order 1."""
        points = (Point(self, point) for point in self._curve.generators((None, progress)))
        return tuple(filter(None, points))

    def torsion_basis(
        self, n: SupportsIndex, *, progress: Progress | None = None
    ) -> tuple[Point, Point]:
        """Two points that generate E[n], all of which must lie in the field."""
        first, second = self._curve.torsion_basis(n, (None, progress))
        return Point(self, first), Point(self, second)

    def quadratic_twist(self) -> Curve:
        """The twist whose trace has the other sign."""
        return Curve._of(self._curve.quadratic_twist())

    def twists(self) -> list[Curve]:
        """A curve of each isomorphism class over the field with this j."""
        return [Curve._of(twist) for twist in self._curve.twists()]

    def montgomery(self) -> Model:
        """A Montgomery model, or a ``ValueError`` that says why there is none."""
        own = self.model or Model(_native.Model.of_curve(self._curve), "montgomery", self)
        return own.montgomery()

    def edwards(self) -> Model:
        """A twisted Edwards model, or a ``ValueError`` that says why there is none."""
        return self.montgomery().edwards()

    def _map(self, map: _native.Isogeny) -> Isogeny:
        from ._isogeny import Isogeny

        return Isogeny._of(map, source=self)

    def _own(self, point: Point) -> _native.Point:
        if not isinstance(point, Point):
            raise TypeError(f"a point is needed, not {type(point).__name__}; E(x, y) makes one")
        if point.curve is not self and point.curve != self:
            raise ValueError("the point lies on another curve")
        return point._point

    def isogeny(
        self,
        kernel: Point | Iterable[ElementLike],
        order: SupportsIndex | None = None,
        *,
        progress: Progress | None = None,
    ) -> Isogeny:
        """The isogeny with the kernel that a point generates, or with a kernel polynomial.

        That of a point is a chain of prime degrees. A multiple of its ``order`` saves a count.
        """
        monitor = None, progress
        if isinstance(kernel, Point):
            point = self._own(kernel)
            return self._map(_native.Isogeny.of_point(self._curve, point, order, monitor))
        terms = sequence(kernel)
        if terms is None:
            raise TypeError("kernel must be a point, or a polynomial as a list of coefficients")
        given = [self.field._given(term, "kernel") for term in terms]
        return self._map(_native.Isogeny.of_polynomial(self._curve, given, monitor))

    def isogenies(
        self,
        degree: SupportsIndex,
        *,
        to: ElementLike | None = None,
        eigenvalue: SupportsIndex | None = None,
        threads: SupportsIndex | None = None,
        progress: Progress | None = None,
    ) -> list[Isogeny]:
        """The cyclic isogenies over the field, as :func:`modpoly.isogenies` finds them."""
        j = None if to is None else self.field._given(to, "to")
        found = _native.Isogeny.rational(self._curve, degree, j, eigenvalue, (threads, progress))
        return [self._map(map) for map in found]

    def isogeny_to(
        self,
        j: ElementLike,
        degree: SupportsIndex | None = None,
        *,
        effort: SupportsIndex = 20,
        factors: Iterable[SupportsIndex] = (),
        threads: SupportsIndex | None = None,
        progress: Progress | None = None,
    ) -> Isogeny | None:
        """The isogeny along the :func:`path` to a curve with this j, if there is one."""
        to, limit = self.field._given(j, "j"), effort_of(effort, factors)
        found = _native.path_isogeny(self._curve, to, degree, limit, (threads, progress))
        return None if found is None else self._map(found)

    def isomorphisms(self, other: Curve) -> list[Isogeny]:
        """Those to another curve that are defined over the field."""
        if not isinstance(other, Curve):
            raise TypeError(f"a Curve is needed, not {type(other).__name__}")
        if other.field != self.field:
            raise ValueError("the curves lie over different fields")
        return [self._map(map) for map in _native.Isogeny.isomorphisms(self._curve, other._curve)]

    def multiplication(self, n: SupportsIndex) -> Isogeny:
        """The endomorphism P ↦ nP."""
        return self._map(_native.Isogeny.multiplication(self._curve, n))

    def frobenius(self) -> Isogeny:
        """The isogeny (x, y) ↦ (x^p, y^p)."""
        return self._map(_native.Isogeny.frobenius(self._curve))

    def _key(self) -> tuple[object, ...]:
        first = self.curve[0] if self.curve else None
        return self.modulus, self.curve, first.field if isinstance(first, FieldElement) else None

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Curve) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.modulus, tuple(self.curve)))

    def __getstate__(self) -> dict[str, object]:
        state = {"modulus": self.modulus, "curve": self.curve, "discriminant": self.discriminant}
        model = self.model and (self.model.kind, self.model.coefficients)
        return {**state, "version": 2, "order": self._known_order(), "model": model}

    def __setstate__(self, state: dict[str, Any]) -> None:
        known = {key: value for key, value in require_version(state).items() if value is not None}
        model = known.pop("model", None)
        vars(self).update(known)
        if model:
            vars(self)["model"] = _restored_model(model[0], model[1], self)

    def __repr__(self) -> str:
        curve = ", ".join(brief(a) if isinstance(a, int) else repr(a) for a in self.curve)
        is_prime = self._key()[2] is None
        place = f"modulo {brief(self.modulus)}" if is_prime else f"over {self.field}"
        order = self._known_order()
        return f"<Curve [{curve}] {place}{'' if order is None else f' of order {brief(order)}'}>"


class Point:
    """A point of a curve: ``E(x, y)``. Points add and subtract, and integers multiply them.

    >>> E = modpoly.Field(1009).curve([12, 34])
    >>> P = E.generators()[0]
    >>> (100 * P - P).log(P)
    99
    """

    __slots__ = ("_curve", "_point")

    def __init__(self, curve: Curve, point: _native.Point) -> None:
        if not isinstance(point, _native.Point):
            raise TypeError("call a curve to get a point: E(x, y)")
        self._curve, self._point = curve, point

    @property
    def curve(self) -> Curve:
        """The curve that it lies on."""
        return self._curve

    def xy(self) -> tuple[FieldElement, FieldElement]:
        """The coordinates."""
        pair = self._curve._curve.coordinates(self._point)
        if pair is None:
            raise ValueError("the point at infinity has no coordinates; `if P` tells it apart")
        return pair

    @property
    def x(self) -> FieldElement:
        """The first coordinate."""
        return self.xy()[0]

    @property
    def y(self) -> FieldElement:
        """The second coordinate."""
        return self.xy()[1]

    def order(
        self, multiple: SupportsIndex | None = None, *, progress: Progress | None = None
    ) -> int:
        """Its order. A ``multiple`` of that saves counting the curve."""
        return self._curve._curve.point_order(self._point, multiple, (None, progress))

    def log(
        self, base: Point, order: SupportsIndex | None = None, *, progress: Progress | None = None
    ) -> int | None:
        """The least n ≥ 0 with n·base equal to this point, if there is one.

        A multiple of the ``order`` of the base saves counting the curve.
        """
        curve = self._curve
        return curve._curve.logarithm(curve._own(base), self._point, order, (None, progress))

    def weil_pairing(self, other: Point, n: SupportsIndex) -> FieldElement:
        """The Weil pairing of two points that n kills."""
        return self._curve._curve.pairing(self._point, self._curve._own(other), n, True)

    def tate_pairing(self, other: Point, n: SupportsIndex) -> FieldElement:
        """The reduced Tate pairing, where n kills this point and divides q − 1."""
        return self._curve._curve.pairing(self._point, self._curve._own(other), n, False)

    def __add__(self, other: Point) -> Point:
        if not isinstance(other, Point):
            return NotImplemented
        return Point(self._curve, self._curve._curve.add(self._point, self._curve._own(other)))

    def __radd__(self, other: int) -> Point:
        # The 0 with which `sum` starts.
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __neg__(self) -> Point:
        return Point(self._curve, self._curve._curve.neg(self._point))

    def __sub__(self, other: Point) -> Point:
        return self + -other if isinstance(other, Point) else NotImplemented

    def __mul__(self, n: SupportsIndex) -> Point:
        try:
            multiplier = operator.index(n)
        except TypeError:
            return NotImplemented
        return Point(self._curve, self._curve._curve.mul(self._point, multiplier))

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return self._point != self._curve._curve.infinity()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Point):
            return NotImplemented
        return self._point == other._point and self._curve == other._curve

    def __hash__(self) -> int:
        return hash(self._point)

    def __reduce__(self) -> tuple[Any, ...]:
        return (
            (self._curve, self.xy())
            if self
            else (operator.methodcaller("infinity"), (self._curve,))
        )

    def __repr__(self) -> str:
        return repr(self.xy()) if self else "<Point at infinity>"


class Model:
    """A Montgomery or twisted Edwards equation, with the maps to and from its Weierstrass curve.

    >>> M = modpoly.Field(2**255 - 19).montgomery(486662)
    >>> M.edwards().coefficients
    (486664, 486660)
    >>> P = M(9, 14781619447589544791020593568409986887264606134616475288964881837755586237401)
    >>> M.coordinates(P)[0], P.curve == M.curve
    (9, True)
    """

    __slots__ = ("_curve", "_kind", "_model")

    def __init__(self, model: _native.Model, kind: str, curve: Curve | None = None) -> None:
        if not isinstance(model, _native.Model):
            raise TypeError("use Field.montgomery or Field.edwards to get a model")
        self._model, self._kind = model, kind
        self._curve = curve or Curve._of(model.curve(), model=self)

    @property
    def kind(self) -> str:
        """``montgomery`` or ``edwards``."""
        return self._kind

    @property
    def curve(self) -> Curve:
        """The Weierstrass curve, on which the points lie."""
        return self._curve

    @property
    def coefficients(self) -> tuple[FieldElement, FieldElement]:
        """``(A, B)`` of By² = x³ + Ax² + x, or ``(a, d)`` of ax² + y² = 1 + dx²y²."""
        first, second = self._model.coefficients()
        return first, second

    def montgomery(self) -> Model:
        """The Montgomery model of the same curve."""
        return Model(self._model.converted(False), "montgomery", self._curve)

    def edwards(self) -> Model:
        """The Edwards model of the same curve."""
        return Model(self._model.converted(True), "edwards", self._curve)

    def __call__(self, x: ElementLike, y: ElementLike) -> Point:
        """The point of :attr:`curve` that has these coordinates in the model."""
        K = self._curve.field
        return Point(self._curve, self._model.to_curve(K._given(x, "x"), K._given(y, "y")))

    def coordinates(self, point: Point) -> tuple[FieldElement, FieldElement] | None:
        """Those of a point in the model, or ``None`` if it lies at infinity there."""
        pair = self._model.coordinates(self._curve._own(point))
        return None if pair is None else (pair[0], pair[1])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self._kind, self.coefficients))

    def __getstate__(self) -> dict[str, object]:
        return {"version": 2, "model": (self._kind, self.coefficients), "curve": self._curve}

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind, coefficients = require_version(state)["model"]
        made = _restored_model(kind, coefficients, state["curve"])
        self._model, self._kind, self._curve = made._model, kind, made._curve

    def __repr__(self) -> str:
        return f"<Model {self._kind} {self.coefficients} over {self._curve.field}>"


def _restored_model(kind: str, pair: tuple[FieldElement, FieldElement], curve: Curve) -> Model:
    """The model of a curve is determined by the curve, unless the curve was made from it."""
    made = curve.field._model(kind, *pair)
    model = made._model if made.curve == curve else _native.Model.of_curve(curve._curve)
    return Model(model.converted(kind == "edwards"), kind, curve)
