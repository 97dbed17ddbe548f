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

Every long call takes ``threads``, by default all cores, and ``progress``, a function of
``(stage, done, total)``. It releases the GIL, and Ctrl-C stops it.

``modpoly.sage`` and ``modpoly.flint`` speak the types of those systems.
"""

from . import _native
from ._curves import Curve, Isogeny, RandomIsogeny, cm, count, isogenies, isogeny, search
from ._errors import LimitError
from ._graph import IsogenyGraph, graph
from ._tables import ModularPolynomial, Verdict, canonical, compute, read, save, shard, verify
from ._values import Invariant, derivatives, evaluate, hilbert, invariants, j_relation, roots

__version__: str = _native.VERSION

__all__ = [
    "Curve",
    "Invariant",
    "Isogeny",
    "IsogenyGraph",
    "LimitError",
    "ModularPolynomial",
    "RandomIsogeny",
    "Verdict",
    "canonical",
    "cm",
    "compute",
    "count",
    "derivatives",
    "evaluate",
    "graph",
    "hilbert",
    "invariants",
    "isogenies",
    "isogeny",
    "j_relation",
    "read",
    "roots",
    "save",
    "search",
    "shard",
    "verify",
]

# Pickles and tracebacks name the package, so that the private modules can change.
for _name in __all__:
    globals()[_name].__module__ = __name__
del _name
