"""Modular polynomials: computed, read, written and verified."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsIndex

from . import _native
from ._convert import Path, Progress, brief
from ._rings import ModulusLike, characteristic


class ModularPolynomial:
    """Φ(X, Y) over Z or modulo a number, as :func:`compute` or :func:`read` returns it.

    >>> phi = modpoly.compute(5, invariant="weber")
    >>> phi
    <ModularPolynomial of level 5, invariant weber, over Z>
    >>> print(phi)
    X^6 - X^5*Y^5 + 4*X*Y + Y^6
    >>> phi.degree, phi[1, 1], phi[2, 3]
    (6, 4, 0)
    """

    __slots__ = ("_table",)

    # It is indexed by pairs, so it is no sequence.
    __iter__ = None

    def __init__(self, table: _native.Table) -> None:
        if not isinstance(table, _native.Table):
            raise TypeError("use modpoly.compute or modpoly.read to get a polynomial")
        self._table = table

    @property
    def level(self) -> int:
        """The level."""
        return self._table.shape()[0]

    @property
    def invariant(self) -> str:
        """The name of the modular function."""
        return self._table.shape()[1]

    @property
    def modulus(self) -> int | None:
        """The modulus, or ``None`` over Z."""
        return self._table.shape()[2]

    @property
    def degree(self) -> int:
        """The degree in X."""
        return self._table.shape()[3]

    @property
    def y_degree(self) -> int:
        """The degree in Y, which is that in X unless the polynomial is canonical."""
        return self._table.shape()[4]

    def __getitem__(self, exponents: tuple[SupportsIndex, SupportsIndex]) -> int:
        """The coefficient of X^i Y^j."""
        if not isinstance(exponents, tuple) or len(exponents) != 2:
            raise TypeError("a coefficient has two exponents: phi[i, j]")
        return self._table.coefficient(*exponents)

    def terms(self) -> list[tuple[int, int, int]]:
        """All nonzero terms ``(i, j, c)``: i descending, then j descending.

        >>> modpoly.compute(2, 2).terms()
        [(3, 0, 1), (2, 2, 1), (1, 1, 1), (0, 3, 1)]
        """
        degree = self.degree
        is_symmetric = self.level > 1 and self.invariant != "canonical"
        mirrored: list[list[tuple[int, int, int]]] = [[] for _ in range(degree + 1)]
        terms = []
        for i in range(degree, -1, -1):
            terms += mirrored[i]
            for j, c in self._table.row(i, i if is_symmetric else degree):
                terms.append((i, j, c))
                if is_symmetric and j < i:
                    mirrored[j].append((j, i, c))
        return terms

    def reduce(self, modulus: ModulusLike) -> ModularPolynomial:
        """The polynomial modulo a number, which must divide its own modulus if it has one.

        >>> modpoly.compute(3).reduce(100) == modpoly.compute(3, 100)
        True
        """
        return ModularPolynomial(self._table.reduce(characteristic(modulus)))

    def save(self, path: Path, format: str | None = None) -> None:
        """Write a file, whole or not at all. Its extension may choose format and compression.

        The formats are ``sutherland``, ``kohel``, ``gp``, ``sage``, ``magma``, ``json`` and ``bin``.
        """
        self._table.save(path, format)

    def to_bytes(self, format: str = "sutherland") -> bytes:
        r"""The content of a file in this format.

        >>> modpoly.compute(5, invariant="weber").to_bytes()
        b'[6,0] 1\n[5,5] -1\n[1,1] 4\n'
        """
        return self._table.to_bytes(format)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ModularPolynomial):
            return NotImplemented
        return self._table == other._table

    def __hash__(self) -> int:
        return hash(self._table.shape())

    def __reduce__(self) -> tuple[Callable[[bytes], ModularPolynomial], tuple[bytes]]:
        return read, (self.to_bytes("bin"),)

    def __str__(self) -> str:
        return self._table.expression()

    def __repr__(self) -> str:
        ring = "over Z" if self.modulus is None else f"modulo {brief(self.modulus)}"
        return f"<ModularPolynomial of level {self.level}, invariant {self.invariant}, {ring}>"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The answer of :func:`verify`. It is true if the table is correct."""

    #: The polynomial that the table appears to be, with the table's own coefficients.
    polynomial: ModularPolynomial
    correct: bool
    #: Whether it is wrong, but at least half of its coefficients are right.
    damaged: bool
    #: For a correct table over Z, the binary logarithm of a bound on the chance of a mistake.
    error_log2: float | None
    #: The other functions that have the same polynomial.
    namesakes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        word = "correct" if self.correct else "wrong" if self.damaged else "not recognised"
        return f"<Verdict: {word}, as {self.polynomial!r}>"


def compute(
    level: SupportsIndex,
    modulus: ModulusLike | None = None,
    invariant: str = "j",
    *,
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> ModularPolynomial:
    """The modular polynomial of a level, over Z or modulo any number.

    With a ``workdir``, finished primes are kept there, and a later call resumes from them.

    >>> modpoly.compute(2)[0, 0]
    -157464000000000
    >>> modpoly.compute(101, 2**255 - 19).degree
    102
    """
    request = (level, characteristic(modulus), invariant, method, workdir)
    return ModularPolynomial(_native.compute(request, (threads, progress)))


def canonical(
    level: SupportsIndex,
    modulus: ModulusLike | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> ModularPolynomial:
    """Müller's canonical polynomial of a prime level: X is an eta quotient, and Y is j.

    >>> print(modpoly.canonical(3))
    X^4 + 36*X^3 + 270*X^2 - X*Y + 756*X + 729
    """
    return compute(level, modulus, "canonical", threads=threads, progress=progress)


def save(
    path: Path,
    level: SupportsIndex,
    modulus: ModulusLike | None = None,
    invariant: str = "j",
    *,
    format: str | None = None,
    method: str = "auto",
    workdir: Path | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Compute a polynomial straight into a file, without ever holding it over Z.

    >>> modpoly.save("phi11.json.gz", 11)
    >>> modpoly.read("phi11.json.gz") == modpoly.compute(11)
    True
    """
    _native.save(
        (level, characteristic(modulus), invariant, method, workdir),
        path,
        format,
        (threads, progress),
    )


def shard(
    level: SupportsIndex,
    modulus: ModulusLike | None = None,
    invariant: str = "j",
    *,
    index: SupportsIndex,
    count: SupportsIndex,
    workdir: Path,
    method: str = "auto",
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> None:
    """Do share ``index``, from 0, of ``count`` shares of the primes into a work directory.

    >>> modpoly.shard(23, index=0, count=2, workdir="phi23")
    >>> modpoly.compute(23, workdir="phi23") == modpoly.compute(23)
    True
    """
    _native.shard(
        (level, characteristic(modulus), invariant, method, workdir),
        index,
        count,
        (threads, progress),
    )


def _source(source: object) -> bytes | str:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    raise TypeError(f"a table is given by its path or its bytes, not {type(source).__name__}")


def read(
    source: Path | bytes, modulus: ModulusLike | None = None, invariant: str | None = None
) -> ModularPolynomial:
    """A table from a path, or from the bytes of a file, in any format and compression.

    What the file does not state is inferred. Only :func:`verify` checks all coefficients.

    >>> modpoly.read(b"x^6 - x^5*y^5 + 4*x*y + y^6")
    <ModularPolynomial of level 5, invariant weber, over Z>
    """
    return ModularPolynomial(
        _native.read(_source(source), characteristic(modulus), invariant, False)
    )


def verify(
    table: ModularPolynomial | Path | bytes,
    *,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Verdict:
    r"""Whether a polynomial or a file is the modular polynomial that it appears to be.

    A file that is cut off or is no table raises ``ValueError``.

    >>> modpoly.verify(b"[6,0] 1\n[5,5] -1\n[1,1] 4\n")
    <Verdict: correct, as <ModularPolynomial of level 5, invariant weber, over Z>>
    >>> bool(modpoly.verify(b"[6,0] 1\n[5,5] -1\n[1,1] 5\n"))
    False
    """
    if not isinstance(table, ModularPolynomial):
        table = ModularPolynomial(_native.read(_source(table), None, None, True))
    correct, damaged, error_log2, names = table._table.verify(seed, (threads, progress))
    return Verdict(
        polynomial=table,
        correct=correct,
        damaged=damaged,
        error_log2=error_log2,
        namesakes=tuple(names),
    )
