"""Arguments in the forms that the native module takes, and its results in those of Python."""

import operator
import os
import pathlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, SupportsIndex

from ._native import Field, FieldElement

Progress = Callable[[str, int, int], object]
Path = str | os.PathLike[str]
FieldLike = str | Iterable[SupportsIndex] | Field
ElementLike = SupportsIndex | Fraction | str | Iterable[SupportsIndex] | FieldElement

#: An integer or residue, or the coefficients of an element of an extension field.
Element = int | tuple[int, ...]

#: The tuple has coefficients, with their denominator or with the polynomial of their own field.
NativeElement = int | str | FieldElement | tuple[list[int], int | list[int]]


def effort_of(digits: SupportsIndex, factors: Iterable[SupportsIndex]) -> tuple[int, list[int]]:
    """How hard to factor."""
    return operator.index(digits), [operator.index(factor) for factor in factors]


def format_of(path: Path, formats: tuple[str, ...], default: str) -> str:
    """The format that a file's extension names, perhaps before that of a compression."""
    suffixes = [suffix[1:].lower() for suffix in pathlib.PurePath(path).suffixes[-2:]]
    return next((suffix for suffix in reversed(suffixes) if suffix in formats), default)


def require_version(state: dict[str, Any]) -> dict[str, Any]:
    """The state of a pickle, less its version. Version 1 names none."""
    if state.get("version", 1) > 2:
        raise ValueError("a later release wrote this pickle; upgrade modpoly to read it")
    return {key: value for key, value in state.items() if key != "version"}


def fractions(parts: list[tuple[int, int]]) -> list[int | Fraction]:
    """Whole numbers are integers."""
    return [top if bottom == 1 else Fraction(top, bottom) for top, bottom in parts]


def require_room(terms: list[tuple[int, int, int]]) -> None:
    """Raise ``MemoryError`` unless two more copies fit: GMP and FLINT abort where they do not."""
    # Zeroed memory is only mapped, so the trial costs no time.
    bytes(2 * sum(c.bit_length() // 8 + 256 for _, _, c in terms))


def brief(number: int) -> str:
    """A number for a ``repr``."""
    return str(number) if number.bit_length() <= 128 else f"<{number.bit_length()} bits>"
