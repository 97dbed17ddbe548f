"""Modular polynomials, class polynomials, point counts and isogenies, exactly and fast.

>>> import modpoly
>>> modpoly.compute(2)[2, 1]
1488
>>> modpoly.count([12, 34], 2**61 - 1)
2305843008626730174

Polynomials in one variable are lists of coefficients, constant first. A finite field is a prime
``modulus`` and perhaps a ``field``: a monic irreducible polynomial such as ``"i^2+1"`` or
``[1, 0, 1]``. With a ``field``, an element is the tuple of its coefficients, constant first.
An element of a finite field of Sage or PARI brings its own modulus and field.

A :class:`Field` stands for both. Its elements, curves, points and isogenies have operators, and a
function that is given such an element or field returns its elements.

Every long call takes ``threads``, by default all cores, and ``progress``, a function of
``(stage, done, total)``. It releases the GIL, and Ctrl-C stops it.

``modpoly.sage`` and ``modpoly.flint`` speak the types of those systems.
"""

from . import _native
from ._classes import class_discriminant, cm, cm_discriminant, hilbert, shard_cm, shard_hilbert
from ._curve import Curve, Model, Point
from ._curves import count, count_each, isogenies, isogeny, search, shard_count, shard_search
from ._errors import LimitError
from ._fields import Field
from ._graph import IsogenyGraph, graph
from ._isogeny import Isogeny, RandomIsogeny
from ._native import FieldElement
from ._prepared import Prepared, prepare
from ._tables import ModularPolynomial, Verdict, canonical, compute, read, save, shard, verify
from ._values import Invariant, derivatives, evaluate, invariants, j_relation, roots
from ._walks import (
    Factors,
    Unknown,
    Volcano,
    describe,
    is_supersingular,
    isogenous,
    path,
    supersingular,
    volcano,
    walk,
)

__version__: str = _native.VERSION

__all__ = [
    "Curve",
    "Factors",
    "Field",
    "FieldElement",
    "Invariant",
    "Isogeny",
    "IsogenyGraph",
    "LimitError",
    "Model",
    "ModularPolynomial",
    "Point",
    "Prepared",
    "RandomIsogeny",
    "Unknown",
    "Verdict",
    "Volcano",
    "canonical",
    "class_discriminant",
    "cm",
    "cm_discriminant",
    "compute",
    "count",
    "count_each",
    "derivatives",
    "describe",
    "evaluate",
    "graph",
    "hilbert",
    "invariants",
    "is_supersingular",
    "isogenies",
    "isogenous",
    "isogeny",
    "j_relation",
    "path",
    "prepare",
    "read",
    "roots",
    "save",
    "search",
    "shard",
    "shard_cm",
    "shard_count",
    "shard_hilbert",
    "shard_search",
    "supersingular",
    "verify",
    "volcano",
    "walk",
]

# Pickles and tracebacks name the package, so that the private modules can change.
for _name in __all__:
    if globals()[_name].__module__ != __name__:
        globals()[_name].__module__ = __name__
del _name
