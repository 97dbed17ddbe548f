"""Arguments in the forms that the native module takes, and its results in those of Python."""

import numbers
import operator
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import SupportsIndex

Progress = Callable[[str, int, int], object]
Path = str | os.PathLike[str]
FieldLike = str | Iterable[SupportsIndex]
ElementLike = SupportsIndex | Fraction | str | Iterable[SupportsIndex]

#: An integer or residue, or the coefficients of an element of an extension field.
Element = int | tuple[int, ...]

NativeElement = str | tuple[list[int], int]
NativeField = tuple[int, str | list[int] | None]


def element(value: ElementLike, argument: str) -> NativeElement:
    """An expression, or the coefficients of a numerator with a denominator."""
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Rational):
        # In Sage the two parts are methods.
        parts = [value.numerator, value.denominator]
        top, bottom = (operator.index(part() if callable(part) else part) for part in parts)
        return [top], bottom
    if isinstance(value, SupportsIndex):
        return [operator.index(value)], 1
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | dict):
        return [operator.index(term) for term in value] or [0], 1
    raise TypeError(
        f"{argument} must be an integer, a Fraction, an expression or a list of coefficients, "
        f"not {type(value).__name__}"
    )


def finite_field(modulus: SupportsIndex | None, field: FieldLike | None) -> NativeField:
    """A prime, and perhaps a polynomial."""
    if modulus is None:
        raise ValueError("a field needs its prime: give `modulus`")
    prime = operator.index(modulus)
    if prime < 2:
        raise ValueError("the modulus must be at least 2")
    if field is None or isinstance(field, str):
        return prime, field
    if not isinstance(field, Iterable):
        raise TypeError('field must be a polynomial such as "i^2+1", or its coefficients')
    return prime, [operator.index(term) for term in field]


def elements(coordinates: list[list[int]], field: object) -> list[Element]:
    """Tuples if there is a ``field``, and otherwise integers."""
    return [terms[0] if field is None else tuple(terms) for terms in coordinates]


def fractions(parts: list[list[int]]) -> list[int | Fraction]:
    """Whole numbers are integers."""
    return [top if bottom == 1 else Fraction(top, bottom) for top, bottom in parts]


def brief(number: int) -> str:
    """A number for a ``repr``."""
    return str(number) if number.bit_length() <= 128 else f"<{number.bit_length()} bits>"
