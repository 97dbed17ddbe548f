"""Isogenies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from . import _native
from ._convert import Element, brief, require_version
from ._curve import Curve, Point
from ._lazy import lazy
from ._native import FieldElement

#: Coefficients, constant first.
Polynomial = tuple[Element, ...]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Record:
    degree: int
    kernel_polynomial: tuple[Any, ...]
    codomain: tuple[Any, ...]
    j: Any
    x_map: tuple[tuple[Any, ...], ...]
    y_map: tuple[tuple[Any, ...], ...]


class Isogeny(_Record):
    """An isogeny over the curve's field, as a chain of steps. Call it on points; ``*`` composes.

    Its polynomials are formed only when they are read. Their coefficients are elements of the
    :class:`Field`, or integers and tuples if :func:`isogenies` was given those.

    >>> E = modpoly.Field(431, "i^2+1").curve([1, 0])
    >>> phi, P = E.isogenies(2)[0], E.random_point()
    >>> phi.dual()(phi(P)) == 2 * P, phi.dual() * phi == E.multiplication(2)
    (True, True)
    """

    _is_plain = False

    @classmethod
    def _of(cls, map: _native.Isogeny, **known: object) -> Isogeny:
        made = object.__new__(cls)
        vars(made).update(known, _map=map)
        return made

    def _sibling(self, map: _native.Isogeny, **known: object) -> Isogeny:
        return self._of(map, _is_plain=self._is_plain, **known)

    def _values(self, values: Iterable[FieldElement]) -> tuple[Any, ...]:
        return tuple(self.source.field._plain(values) if self._is_plain else values)

    @lazy
    def _map(self) -> _native.Isogeny:
        raise ValueError(
            "this isogeny holds only its polynomials, and not its curve; "
            "E.isogeny(phi.kernel_polynomial) makes it whole"
        )

    @lazy
    def source(self) -> Curve:
        """The curve that it starts from."""
        return Curve._of(self._map.domain())

    @lazy
    def _target(self) -> Curve:
        return Curve._of(self._map.codomain())

    @property
    def target(self) -> Curve:
        """The curve that it ends on. It knows its order if the source does."""
        self._target._curve.inherit(self.source._curve)
        return self._target

    @lazy
    def degree(self) -> int:
        """The degree."""
        return self._map.degree()

    @lazy
    def kernel_polynomial(self) -> tuple[Any, ...]:
        """Monic, with the constant first."""
        return self._values(self._map.kernel_polynomial()[0])

    @lazy
    def codomain(self) -> tuple[Any, ...]:
        """All five coefficients of the :attr:`target`."""
        return self._values(self._target.coefficients)

    @lazy
    def j(self) -> Any:
        """The j-invariant of the codomain."""
        return self._values([self._target.j])[0]

    @lazy
    def x_map(self) -> tuple[tuple[Any, ...], ...]:
        """``(N, D)``, for x ↦ N/D."""
        return tuple(map(self._values, self._map.x_map()))

    @lazy
    def y_map(self) -> tuple[tuple[Any, ...], ...]:
        """``(A, B, C)``, for y ↦ (Ay + B)/C."""
        return tuple(map(self._values, self._map.y_map()))

    def is_separable(self) -> bool:
        """Whether its kernel has as many points as its degree says."""
        return self._map.is_separable()

    def dual(self) -> Isogeny:
        """The isogeny back, after which this one is the multiplication by the degree."""
        return self._sibling(self._map.dual(), source=self.target, _target=self.source)

    def factors(self) -> list[Isogeny]:
        """The steps, in the order in which they are applied."""
        return [self._sibling(step) for step in self._map.factors()]

    def __call__(self, point: Point) -> Point:
        """The image of a point."""
        return Point(self.target, self._map.apply(self.source._own(point)))

    def __mul__(self, first: Isogeny) -> Isogeny:
        if not isinstance(first, Isogeny):
            return NotImplemented
        return self._sibling(first._map.then(self._map), source=first.source, _target=self._target)

    def _read(self, name: str) -> object:
        """An attribute in integers and tuples."""

        def plain(value: object) -> object:
            if isinstance(value, FieldElement):
                return value.field._plain([value])[0]
            return tuple(map(plain, value)) if isinstance(value, tuple) else value

        return plain(getattr(self, name))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Isogeny):
            return NotImplemented
        if any(self._read(name) != other._read(name) for name in ("degree", "codomain")):
            return False
        if "_map" in vars(self) and "_map" in vars(other):
            return self.source == other.source and self._map.equals(other._map)
        return all(self._read(field.name) == other._read(field.name) for field in fields(self))

    def __hash__(self) -> int:
        return hash((self.degree, self._read("codomain")))

    def __getstate__(self) -> dict[str, object]:
        if "_map" not in vars(self):
            return vars(self)
        steps = self._map.recipe()
        return {"version": 2, "source": self.source, "steps": steps, "plain": self._is_plain}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = require_version(state)
        if "steps" in state:
            chain = _native.Isogeny.identity(state["source"]._curve)
            for kind, data in state["steps"]:
                chain = chain.then(_STEPS[kind](chain.codomain(), data))
            state = {"_map": chain, "source": state["source"], "_is_plain": state["plain"]}
        vars(self).update(state)

    def __repr__(self) -> str:
        return f"<Isogeny of degree {brief(self.degree)}>"


_STEPS: dict[str, Any] = {
    "kernel": lambda curve, kernel: _native.Isogeny.of_polynomial(curve, kernel, None),
    "isomorphism": _native.Isogeny.of_parameters,
    "frobenius": lambda curve, _: _native.Isogeny.frobenius(curve),
    "multiplication": _native.Isogeny.multiplication,
}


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
