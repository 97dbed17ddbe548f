"""Arguments in the forms that the native module takes, and its results in those of Python."""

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

#: An expression, or coefficients with their denominator or with the polynomial of their own field.
NativeElement = str | tuple[list[int], int | list[int]]
NativeField = tuple[int, str | list[int] | None]


def elements(coordinates: list[list[int]], field: object) -> list[Element]:
    """Tuples if there is a ``field``, and otherwise integers."""
    return [terms[0] if field is None else tuple(terms) for terms in coordinates]


def fractions(parts: list[list[int]]) -> list[int | Fraction]:
    """Whole numbers are integers."""
    return [top if bottom == 1 else Fraction(top, bottom) for top, bottom in parts]


def require_room(terms: list[tuple[int, int, int]]) -> None:
    """Raise ``MemoryError`` unless two more copies fit: GMP and FLINT abort where they do not."""
    # Zeroed memory is only mapped, so the trial costs no time.
    bytes(2 * sum(c.bit_length() // 8 + 256 for _, _, c in terms))


def brief(number: int) -> str:
    """A number for a ``repr``."""
    return str(number) if number.bit_length() <= 128 else f"<{number.bit_length()} bits>"
