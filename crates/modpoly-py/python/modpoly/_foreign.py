"""What a number of Python, Sage, python-flint or cypari2 is, and where it lives.

None of those systems is imported before one of its objects has arrived.
"""

import numbers
import operator
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace
from typing import Any, SupportsIndex

from ._convert import FieldLike, NativeElement, brief
from ._native import Field, FieldElement


@dataclass(frozen=True)
class Value:
    """A polynomial in a generator, over a denominator."""

    terms: tuple[int, ...]
    denominator: int = 1
    #: It is known only modulo each of these.
    moduli: frozenset[int] = frozenset()
    #: That of which the generator is a root, if the value brings its own.
    polynomial: tuple[int, ...] | None = None


#: An argument once it has been read.
Read = int | str | FieldElement | Value


def _system(value: object) -> str:
    # A class that Sage makes at run time may name any module, but its bases do not.
    packages = {str(kind.__module__).partition(".")[0] for kind in type(value).__mro__}
    return min(packages & {"sage", "flint", "cypari2"}, default="")


def sequence(value: Any) -> list[Any] | None:
    """The entries of a list, a row, a vector or a polynomial. Text and sets have none."""
    if type(value) in (list, tuple):
        return list(value)
    system = _system(value)
    if system == "cypari2":
        is_sequence = value.type() in ("t_VEC", "t_COL", "t_VECSMALL", "t_POL")
    elif system == "sage" and not isinstance(value, list | tuple):
        # Fields, curves and p-adic numbers can be iterated too, but vectors and polynomials alone
        # are elements with a degree.
        is_sequence = hasattr(value, "degree") and not hasattr(value, "an_element")
    else:
        excluded = (str, bytes, bytearray, memoryview, Set, Mapping, Field)
        is_sequence = isinstance(value, Iterable) and not isinstance(value, excluded)
    return list(value) if is_sequence else None


def _residue(number: Any, modulus: Any) -> Value:
    return Value((int(number),), moduli=frozenset([int(modulus)]))


def _algebraic(terms: Iterable[Any], polynomial: Iterable[Any], argument: str) -> Value:
    value, field = coefficients(terms, argument), coefficients(polynomial, argument)
    return replace(value, moduli=value.moduli | field.moduli, polynomial=field.terms)


def _of_sage(value: Any, argument: str) -> Value | None:
    from sage.rings.abc import IntegerModRing
    from sage.rings.finite_rings.finite_field_base import FiniteField
    from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
    from sage.structure.element import parent

    ring = parent(value)
    if isinstance(ring, FiniteField) and ring.degree() > 1:
        return _algebraic(value.polynomial().list(), ring.modulus().list(), argument)
    if isinstance(ring, FiniteField | IntegerModRing):
        return _residue(value, ring.characteristic())
    if isinstance(ring, PolynomialQuotientRing_generic):
        return _algebraic(value.lift().list(), ring.modulus().list(), argument)
    return None


def _of_flint(value: Any, argument: str) -> Value | None:
    kind = type(value).__name__
    if kind in ("nmod", "fmpz_mod"):
        # An fmpz_mod does not tell its modulus, but −1 does.
        return _residue(value, int(value * 0 - 1) + 1)
    if kind == "fmpq":
        return Value((int(value.p),), int(value.q))
    if kind == "fq_default":
        raise TypeError(
            f"{argument}: an fq_default does not tell its field; give x.to_list(), with the "
            "context's prime() as `modulus` and its modulus() as `field`"
        )
    return None


def _of_pari(value: Any, argument: str) -> Value | None:
    kind = value.type()
    if kind == "t_FRAC":
        return Value((int(value.numerator()),), int(value.denominator()))
    if kind == "t_INTMOD":
        return _residue(value.lift(), value.mod())
    if kind == "t_POLMOD":
        return _algebraic(value.lift().Vecrev(), value.mod().Vecrev(), argument)
    if kind == "t_FFELT":
        terms, polynomial = (value.getattr(member).Vecrev() for member in ("pol", "mod"))
        prime = frozenset([int(value.getattr("p"))])
        return replace(_algebraic(terms, polynomial, argument), moduli=prime)
    return None


_READERS = {"sage": _of_sage, "flint": _of_flint, "cypari2": _of_pari}


def number(value: Any, argument: str) -> Value | None:
    """An integer, a fraction, a residue or an element of an extension; otherwise ``None``."""
    if type(value) is int:
        return Value((value,))
    if isinstance(value, FieldElement) and value.field.degree == 1:
        return _residue(value, value.field.characteristic)
    reader = _READERS.get(_system(value))
    if reader and (found := reader(value, argument)):
        return found
    if isinstance(value, numbers.Rational):
        # In Sage the two parts are methods.
        parts = [value.numerator, value.denominator]
        top, bottom = (operator.index(part() if callable(part) else part) for part in parts)
        return Value((top,), bottom)
    try:
        return Value((operator.index(value),))
    except TypeError:
        # Also for NumPy's rows and PARI's vectors, which have an `__index__` that fails.
        return None


def coefficients(terms: Iterable[Any], argument: str) -> Value:
    """The polynomial with these coefficients, which are integers or residues."""
    integers: list[int] = []
    moduli: set[int] = set()
    for term in terms:
        found = number(term, argument)
        if found is None or found.denominator != 1 or found.polynomial is not None:
            raise TypeError(f"{argument}: an integer or a residue is needed, not {_name(term)}")
        integers += found.terms
        moduli |= found.moduli
    return Value(tuple(integers) or (0,), moduli=frozenset(moduli))


def _name(value: Any) -> str:
    return str(value.type()) if _system(value) == "cypari2" else type(value).__name__


def element(value: Any, argument: str) -> Read:
    """An expression, a number, or a list of coefficients."""
    if type(value) is int or isinstance(value, str | FieldElement):
        return value
    if found := number(value, argument):
        return found
    if (terms := sequence(value)) is not None:
        return coefficients(terms, argument)
    raise TypeError(
        f"{argument} must be an integer, a Fraction, an expression, a list of coefficients or an "
        f"element of a finite field, not {_name(value)}"
    )


def polynomial(field: FieldLike | None) -> str | Value | None:
    """The argument ``field``."""
    if field is None or isinstance(field, str):
        return field
    terms = sequence(field)
    if terms is None:
        raise TypeError(
            'field must be a polynomial such as "i^2+1" or, for the modulus 2, "0x11b", or a list '
            "of its coefficients"
        )
    return coefficients(terms, "field")


def field_of(parent: Any) -> tuple[int, str | list[int] | None] | None:
    """The prime and the polynomial of a finite field of Sage or python-flint."""
    system = "" if type(parent) is int else _system(parent)
    if system == "sage" and hasattr(parent, "is_prime_field") and parent.is_finite():
        if parent.order() == parent.characteristic():
            return int(parent.order()), None
        definition = parent.modulus().change_variable_name(parent.variable_name())
        return int(parent.characteristic()), str(definition)
    if system == "flint" and hasattr(parent, "prime"):
        return int(parent.prime()), [int(c) for c in parent.modulus().coeffs()]
    if system == "flint" and hasattr(parent, "is_prime") and hasattr(parent, "modulus"):
        return int(parent.modulus()), None
    return None


def common_modulus(given: SupportsIndex | None, moduli: Set[int]) -> int | None:
    """The modulus of a call whose numbers are known modulo these."""
    modulus = min(moduli, default=None) if given is None else operator.index(given)
    for own in sorted(moduli):
        if modulus and own % modulus:
            raise ValueError(
                f"a number is given modulo {brief(own)}, which clashes with the modulus "
                f"{brief(modulus)}; use one modulus throughout, or lift the number to an integer"
            )
    return modulus


def native(value: Value, modulus: int | None) -> NativeElement:
    """A value as the native module takes it."""
    terms = [term % modulus if value.moduli and modulus else term for term in value.terms]
    if value.polynomial is None:
        return terms, value.denominator
    # A constant means the same in every extension.
    return (terms, list(value.polynomial)) if any(terms[1:]) else (terms[:1], 1)
