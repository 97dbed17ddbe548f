"""The ring of a call, from its ``modulus``, its ``field`` and what its elements bring along."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, SupportsIndex

from ._convert import FieldLike, NativeElement
from ._fields import Definition, Field, known_field
from ._foreign import Read, Value, common_modulus, native, polynomial
from ._native import FieldElement

ModulusLike = SupportsIndex | Field


class Ring(NamedTuple):
    """Q, Z/m or a finite field, with the elements of a call as the native module takes them."""

    modulus: int | None
    #: A :class:`Field` if the call was given one, or one of its elements.
    field: Definition | Field
    elements: list[NativeElement]

    def finite_field(self) -> Field:
        """The field, which a modulus that is not prime lacks."""
        if isinstance(self.field, Field):
            return self.field
        if self.modulus is None:
            raise ValueError("a field needs its prime: give `modulus`")
        return known_field(self.modulus, self.field, 1)

    def results(self, values: Iterable[FieldElement]) -> list[Any]:
        """Objects for a call with objects, and otherwise integers or tuples."""
        if isinstance(self.field, Field):
            return list(values)
        return [int(x) if self.field is None else x.coefficients for x in values]


def characteristic(modulus: ModulusLike | None) -> SupportsIndex | None:
    """The modulus for a job whose coefficients are integers."""
    return modulus.characteristic if isinstance(modulus, Field) else modulus


def ring(values: Sequence[Read], modulus: ModulusLike | None, field: FieldLike | None) -> Ring:
    """What is not given is taken from the values, and what is given must agree with them.

    The native module compares their polynomials with a given one, which may be text.
    """
    if type(modulus) is int and field is None and all(type(value) is int for value in values):
        return Ring(modulus, None, list(values))  # type: ignore[arg-type]
    chosen = [one for one in (field, modulus) if isinstance(one, Field)]
    if any(one != chosen[0] for one in chosen) or (chosen and field not in (None, chosen[0])):
        raise ValueError("a Field has its own polynomial; leave `field` out")
    given = None if chosen else polynomial(field)
    ours = chosen + [value.field for value in values if isinstance(value, FieldElement)]
    known = [value for value in (*values, given) if isinstance(value, Value)]
    moduli = {own for value in known for own in value.moduli} | {K.characteristic for K in ours}
    m = common_modulus(characteristic(modulus), moduli)
    elements = [native(value, m) if isinstance(value, Value) else value for value in values]
    if chosen:
        return Ring(m, chosen[0], elements)
    definition = given.terms if isinstance(given, Value) else given
    if definition is None:
        if extensions := [K for K in ours if K.name is not None]:
            return Ring(m, extensions[0], elements)
        polynomials = (value.polynomial for value in known if value.polynomial)
        own = {tuple(c % m if m else c for c in terms) for terms in polynomials}
        if len(own) > 1:
            raise ValueError("the elements lie in different fields; move them into one")
        definition = own.pop() if own else None
    return Ring(m, known_field(m, definition, 1) if ours and m else definition, elements)
