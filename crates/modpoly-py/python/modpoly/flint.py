"""Our results as the types of python-flint, which importing this module needs."""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, SupportsIndex

import flint

from ._convert import require_room
from ._fields import Field
from ._native import FieldElement
from ._tables import ModularPolynomial

__all__ = ["bivariate", "from_flint", "to_flint", "univariate"]


def bivariate(phi: ModularPolynomial) -> Any:
    """An ``fmpz_mpoly`` in X and Y, or an ``fmpz_mod_mpoly`` if the polynomial has a modulus.

    >>> bivariate(modpoly.compute(5, invariant="weber"))
    X^6 - X^5*Y^5 + 4*X*Y + Y^6
    """
    listed = phi.terms()
    require_room(listed)
    terms = {(i, j): c for i, j, c in listed}
    if phi.modulus is None:
        return flint.fmpz_mpoly_ctx.get(("X", "Y")).from_dict(terms)
    return flint.fmpz_mod_mpoly_ctx.get(("X", "Y"), modulus=phi.modulus).from_dict(terms)


def univariate(
    coefficients: Sequence[Any],
    modulus: SupportsIndex | None = None,
    field: Iterable[SupportsIndex] | None = None,
) -> Any:
    """A list of coefficients as an ``fmpz_poly``, ``fmpq_poly``, ``fmpz_mod_poly`` or ``fq_default_poly``.

    ``field`` is the list of the coefficients of its polynomial.

    >>> univariate(modpoly.hilbert(-15))
    x^2 + 191025*x + (-121287375)
    >>> univariate(modpoly.evaluate(2, 0, 7, [1, 0, 1]), 7, [1, 0, 1]).degree()
    3
    """
    if modulus is None and coefficients and isinstance(coefficients[0], FieldElement):
        K = coefficients[0].field
        modulus, field = K.characteristic, None if K.name is None else K._modulus()
        coefficients = K._plain(coefficients)
    if modulus is None:
        if field is not None:
            raise ValueError("a field needs its prime: give `modulus`")
        if any(isinstance(c, Fraction) for c in coefficients):
            return flint.fmpq_poly([flint.fmpq(c.numerator, c.denominator) for c in coefficients])
        return flint.fmpz_poly(list(coefficients))
    ring = flint.fmpz_mod_poly_ctx(operator.index(modulus))
    if field is None:
        return ring(list(coefficients))
    if isinstance(field, str):
        raise TypeError("field must be a list of coefficients here, such as [1, 0, 1]")
    base = flint.fq_default_ctx(modulus=ring([operator.index(c) for c in field]))
    return flint.fq_default_poly_ctx(base)([base(list(c)) for c in coefficients])


def to_flint(value: Field | FieldElement) -> Any:
    """A field as an ``fmpz_mod_ctx`` or ``fq_default_ctx``, or an element as one of theirs.

    >>> to_flint(modpoly.Field(431, "i^2+1")("67*i+304"))
    67*i + 304
    """
    if isinstance(value, FieldElement):
        context = to_flint(value.field)
        return context(int(value) if value.field.name is None else list(value.coefficients))
    if not isinstance(value, Field):
        raise TypeError(f"a Field or one of its elements is needed, not {type(value).__name__}")
    if value.name is None:
        return flint.fmpz_mod_ctx(value.order)
    definition = flint.fmpz_mod_poly_ctx(value.characteristic)(value._modulus())
    return flint.fq_default_ctx(modulus=definition, var=value.name)


def from_flint(value: Any, field: Field) -> FieldElement:
    """An ``fq_default``, ``fmpz_mod`` or ``nmod`` as an element of our form of its field.

    >>> K = modpoly.Field(431, "i^2+1")
    >>> from_flint(to_flint(K).gen() ** 3, K)
    430*i
    """
    if not isinstance(value, flint.fq_default):
        return field(value)
    found = field([int(c) for c in value.to_list()][: field.degree])
    try:
        if to_flint(found) == value or not value - to_flint(found):
            return found
    except (TypeError, ValueError):
        pass
    raise ValueError("the element lies in another field; Field(context) is our form of its own")
