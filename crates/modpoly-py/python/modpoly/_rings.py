"""The ring of a call, from its ``modulus``, its ``field`` and what its elements bring along."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import SupportsIndex

from ._convert import FieldLike, NativeElement, NativeField, brief
from ._foreign import Value, coefficients, sequence


@dataclass(frozen=True)
class Ring:
    """Q, Z/m or a finite field, with the elements of a call as the native module takes them."""

    modulus: int | None
    field: str | list[int] | None
    elements: list[NativeElement]

    def finite_field(self) -> NativeField:
        """A prime, and perhaps a polynomial."""
        if self.modulus is None:
            raise ValueError("a field needs its prime: give `modulus`")
        if self.modulus < 2:
            raise ValueError("the modulus must be at least 2")
        return self.modulus, self.field


def _polynomial(field: FieldLike | None) -> str | Value | None:
    if field is None or isinstance(field, str):
        return field
    terms = sequence(field)
    if terms is None:
        raise TypeError(
            'field must be a polynomial such as "i^2+1" or, for the modulus 2, "0x11b", or a list '
            "of its coefficients"
        )
    return coefficients(terms, "field")


def _modulus(given: SupportsIndex | None, moduli: set[int]) -> int | None:
    modulus = min(moduli, default=None) if given is None else operator.index(given)
    for own in sorted(moduli):
        if modulus and own % modulus:
            raise ValueError(
                f"a number is given modulo {brief(own)}, which clashes with the modulus "
                f"{brief(modulus)}; use one modulus throughout, or lift the number to an integer"
            )
    return modulus


def _native(value: str | Value, modulus: int | None) -> NativeElement:
    if isinstance(value, str):
        return value
    terms = [term % modulus if value.moduli and modulus else term for term in value.terms]
    if value.polynomial is None:
        return terms, value.denominator
    # A constant means the same in every extension.
    return (terms, list(value.polynomial)) if any(terms[1:]) else (terms[:1], 1)


def ring(
    values: Sequence[str | Value], modulus: SupportsIndex | None, field: FieldLike | None
) -> Ring:
    """What is not given is taken from the values, and what is given must agree with them.

    The native module compares their polynomials with a given one, which may be text.
    """
    given = _polynomial(field)
    known = [value for value in (*values, given) if isinstance(value, Value)]
    m = _modulus(modulus, {own for value in known for own in value.moduli})
    polynomial = list(given.terms) if isinstance(given, Value) else given
    if polynomial is None:
        polynomials = (value.polynomial for value in known if value.polynomial)
        own = {tuple(c % m if m else c for c in terms) for terms in polynomials}
        if len(own) > 1:
            raise ValueError("the elements lie in different fields; move them into one")
        polynomial = list(own.pop()) if own else None
    return Ring(m, polynomial, [_native(value, m) for value in values])
