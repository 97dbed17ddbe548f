"""Finite fields."""

from __future__ import annotations

import functools
import operator
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

from . import _native
from ._convert import Element, ElementLike, FieldLike, NativeElement, brief
from ._foreign import Value, coefficients, common_modulus, element, field_of, native, polynomial
from ._native import FieldElement

if TYPE_CHECKING:
    from ._curve import Curve, Model

Definition = str | tuple[int, ...] | None


class Field(_native.Field):
    """A finite field: of a prime, of a prime and a polynomial, or of any size p^k.

    A finite field of Sage or a context of python-flint will do as the ``modulus`` too.

    >>> K = modpoly.Field(431, "i^2+1")
    >>> x = K("67*i+304")
    >>> x * x.frobenius(), 1 / K.gen(), (x**2).sqrt() in (x, -x)
    (361, 430*i, True)
    >>> K, modpoly.Field(2**8).degree
    (Field(431, 'i^2 + 1'), 8)
    """

    __slots__ = ()

    def __new__(cls, modulus: SupportsIndex | Any, field: FieldLike | None = None) -> Field:
        if field is None:
            if isinstance(modulus, Field):
                return modulus
            modulus, field = field_of(modulus) or (modulus, None)
        p, degree = prime_power(operator.index(modulus))
        given = polynomial(field)
        if isinstance(given, Value):
            common_modulus(p, given.moduli)
        made = known_field(p, given.terms if isinstance(given, Value) else given, degree)
        require_degree(made, degree)
        return made

    def __call__(self, value: ElementLike) -> FieldElement:
        """The element for an integer, a fraction, an expression or a list of coefficients."""
        return self._element(self._given(value, "the element"), "the element")

    def _given(self, value: ElementLike, argument: str) -> NativeElement:
        found = value if type(value) is int else element(value, argument)
        if not isinstance(found, Value):
            return found
        return native(found, common_modulus(self.characteristic, found.moduli))

    def _plain(self, values: Iterable[FieldElement]) -> list[Element]:
        return [int(x) for x in values] if self.name is None else [x.coefficients for x in values]

    def gen(self) -> FieldElement:
        """The root of the field's polynomial."""
        return self._generator()

    def random_element(self, seed: SupportsIndex | None = None) -> FieldElement:
        """A uniformly random element. Without a seed, the system's randomness decides."""
        return self._random(entropy(seed))

    def from_bytes(self, data: bytes, byteorder: Literal["big", "little"] = "big") -> FieldElement:
        """The inverse of :meth:`FieldElement.to_bytes`."""
        if byteorder not in ("big", "little"):
            raise ValueError("byteorder must be 'big' or 'little'")
        octets = bytes(memoryview(data))
        return self._of_bytes(octets if byteorder == "big" else octets[::-1])

    def curve(
        self, coefficients: Iterable[ElementLike], order: SupportsIndex | None = None
    ) -> Curve:
        """The curve ``[a4, a6]``, ``[a1, a2, a3, a4, a6]`` or ``[j]``. An ``order`` is tested."""
        from ._curve import Curve, entries

        made = _native.Curve(self, [self._given(a, "curve") for a in entries(coefficients)])
        if order is not None:
            made.set_order(order)
        return Curve._of(made)

    def montgomery(self, a: ElementLike, b: ElementLike = 1) -> Model:
        """The model by² = x³ + ax² + x."""
        return self._model("montgomery", a, b)

    def edwards(self, a: ElementLike, d: ElementLike) -> Model:
        """The model ax² + y² = 1 + dx²y²."""
        return self._model("edwards", a, d)

    def _model(self, kind: str, first: ElementLike, second: ElementLike) -> Model:
        from ._curve import Model

        pair = self._given(first, kind), self._given(second, kind)
        return Model(_native.Model(self, kind == "edwards", *pair), kind)

    def __iter__(self) -> Iterator[FieldElement]:
        return map(self._of_index, range(self.order))

    def __contains__(self, value: object) -> bool:
        return isinstance(value, int) or isinstance(value, FieldElement) and value.field == self

    def __eq__(self, other: object) -> bool:
        return self._equals(other) if isinstance(other, Field) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.order)

    def __reduce__(self) -> tuple[type[Field], tuple[int, str | None]]:
        return Field, (self.characteristic, self.polynomial)

    def __repr__(self) -> str:
        rest = "" if self.polynomial is None else f", {self.polynomial!r}"
        return f"Field({self._prime_text()}{rest})"


@functools.lru_cache(maxsize=64)
def prime_power(size: int) -> tuple[int, int]:
    """The characteristic and the degree. A loop of calls tests its prime once."""
    if size < 2:
        raise ValueError("the modulus must be at least 2")
    return _native.prime_power(size)


@functools.lru_cache(maxsize=64)
def known_field(p: int, definition: Definition, degree: int, /) -> Field:
    """A field over the prime p, which a loop of calls builds once."""
    if p < 2:
        raise ValueError("the modulus must be at least 2")
    return _native.Field.__new__(Field, p, definition, degree)


def require_degree(field: Field, exponent: int) -> None:
    """The exponent in a modulus p^k must be the degree of the field's polynomial."""
    if exponent not in (1, field.degree):
        raise ValueError(
            f"the modulus has the exponent {exponent}, and `field` the degree {field.degree}; give "
            f"the prime {brief(field.characteristic)} as the modulus"
        )


def entropy(seed: SupportsIndex | None) -> SupportsIndex | bytes:
    """A seed, or a whole key from the system."""
    return os.urandom(32) if seed is None else seed


def integer(value: Any, argument: str, p: int) -> int:
    """An integer, or a residue modulo p."""
    found = coefficients([value], argument)
    common_modulus(p, found.moduli)
    return found.terms[0]
