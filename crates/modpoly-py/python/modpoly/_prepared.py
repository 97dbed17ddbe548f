"""Φ over a field, for values and roots at many j."""

from __future__ import annotations

import functools
import operator
from typing import Any, SupportsIndex

from . import _native
from ._convert import ElementLike, FieldLike, Progress, require_version
from ._fields import Field
from ._native import FieldElement
from ._rings import ModulusLike


class Prepared:
    """A modular polynomial over a :class:`Field`, from :func:`prepare`. Call it for Φ(x, y).

    >>> phi = modpoly.prepare(2, modpoly.Field(431, "i^2+1"))
    >>> phi.evaluate(1728), phi.roots(1728), phi(1728, 19)
    ([280, 82, 389, 1], [4, 19, 19], 0)
    """

    __slots__ = ("_field", "_level", "_phi")

    def __init__(self, *_: object) -> None:
        raise TypeError("use modpoly.prepare to get a prepared polynomial")

    def _fill(self, level: int, field: Field, invariant: str, monitor: Any) -> None:
        self._level, self._field = level, field
        request = level, field.characteristic, invariant, "auto", None
        self._phi = _native.Prepared(request, field, monitor)

    @property
    def level(self) -> int:
        """The level."""
        return self._level

    @property
    def field(self) -> Field:
        """The field of its values."""
        return self._field

    @property
    def invariant(self) -> str:
        """The name of the modular function."""
        return self._phi.invariant()

    def evaluate(self, at: ElementLike) -> list[FieldElement]:
        """The coefficients of Φ(at, Y), constant first."""
        return self._phi.evaluate(self._field._given(at, "at"), None)

    def roots(self, at: ElementLike, *, progress: Progress | None = None) -> list[FieldElement]:
        """The roots of Φ(at, Y), ascending and repeated by multiplicity."""
        return self._phi.roots(self._field._given(at, "at"), (None, progress))

    def __call__(self, x: ElementLike, y: ElementLike) -> FieldElement:
        return self._phi.value(self._field._given(x, "x"), self._field._given(y, "y"))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Prepared):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self._level, self._field))

    def __getstate__(self) -> dict[str, object]:
        return {"version": 2, "level": self.level, "field": self.field, "invariant": self.invariant}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fill(require_version(state)["level"], state["field"], state["invariant"], None)

    def __repr__(self) -> str:
        return f"<Prepared of level {self._level}, invariant {self.invariant}, over {self._field}>"


def prepare(
    level: SupportsIndex,
    modulus: ModulusLike,
    field: FieldLike | None = None,
    *,
    invariant: str = "j",
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Prepared:
    """Compute Φ over a finite field once, for values and roots at many points.

    >>> modpoly.prepare(3, 1009).roots(0)[0]
    0
    """
    made = object.__new__(Prepared)
    made._fill(operator.index(level), Field(modulus, field), invariant, (threads, progress))
    return made


#: The greatest level, and the most bits of a field, at which the whole table costs about as little
#: as one value.
CACHED_LEVEL, CACHED_BITS = 31, 2048


@functools.lru_cache(maxsize=32)
def _small(level: int, field: Field, name: str | None) -> _native.Prepared:
    # The name is part of the key, since it shows in the results.
    return prepare(level, field, threads=1)._phi


def cached(level: SupportsIndex, field: Field) -> _native.Prepared | None:
    """Φ of j from a small cache, if it is small enough for that."""
    level = operator.index(level)
    is_small = 2 <= level <= CACHED_LEVEL and field.order.bit_length() <= CACHED_BITS
    return _small(level, field, field.name) if is_small else None
