"""Supersingular isogeny graphs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, SupportsIndex

from . import _native
from ._convert import Path, Progress, format_of
from ._errors import LimitError
from ._rings import ModulusLike, characteristic


class IsogenyGraph:
    """The isogenies of one degree between the supersingular curves of one characteristic.

    Vertices are numbered from 0, those over F_p first. A notebook draws the graph.

    >>> g = modpoly.graph(2, 11)
    >>> g, len(g), g.vertices()
    (<IsogenyGraph of level 2 in characteristic 11>, 2, [(0, 0), (1, 0)])
    >>> g.neighbours(1), g.brandt_matrix()
    ({0: 2, 1: 1}, [[0, 3], [2, 1]])
    """

    __slots__ = ("_graph",)

    def __init__(self, graph: _native.Graph) -> None:
        if not isinstance(graph, _native.Graph):
            raise TypeError("use modpoly.graph to get a graph")
        self._graph = graph

    @property
    def level(self) -> int:
        """The degree of the isogenies."""
        return self._graph.shape()[0]

    @property
    def modulus(self) -> int:
        """The characteristic."""
        return self._graph.shape()[1]

    @property
    def field(self) -> str | None:
        """The polynomial that defines the field of the j-invariants."""
        return self._graph.shape()[3]

    def __len__(self) -> int:
        return self._graph.shape()[2]

    def vertices(self) -> list[tuple[int, ...]]:
        """The j-invariant of each vertex, by its two coefficients."""
        return [tuple(self._graph.j_invariant(vertex)) for vertex in range(len(self))]

    def neighbours(self, vertex: SupportsIndex) -> dict[int, int]:
        """The number of isogenies from this vertex to each that it reaches."""
        return dict(self._graph.neighbours(vertex))

    def brandt_matrix(self) -> list[list[int]]:
        """The adjacency matrix, by rows."""
        return [list(map(int, row.split())) for row in self.to_text("brandt").splitlines()]

    def sparse_brandt_matrix(self) -> dict[tuple[int, int], int]:
        """The nonzero entries by row and column, as Sage's ``matrix`` takes them."""
        entries, rows, columns = self._graph.entries()
        return dict(zip(zip(rows, columns, strict=True), entries, strict=True))

    def to_scipy(self) -> Any:
        """The Brandt matrix as a ``csr_array``. That needs SciPy."""
        from scipy.sparse import csr_array

        entries, rows, columns = self._graph.entries()
        return csr_array((entries, (rows, columns)), shape=(len(self), len(self)))

    def to_text(self, format: str = "brandt") -> str:
        """The graph in the format ``brandt``, ``mtx``, ``dot``, ``svg`` or ``json``."""
        return self._graph.text(format)

    def save(self, path: Path, format: str | None = None) -> None:
        """Write a file, whole or not at all. Its extension may choose format and compression."""
        named = format_of(path, ("dot", "svg", "json", "mtx"), "brandt")
        self._graph.save(path, format or named)

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_text("svg")
        except LimitError:
            return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IsogenyGraph):
            return NotImplemented
        return self._graph.shape() == other._graph.shape()

    def __hash__(self) -> int:
        return hash(self._graph.shape())

    def __reduce__(self) -> tuple[Callable[[int, int], IsogenyGraph], tuple[int, int]]:
        return graph, (self.level, self.modulus)

    def __repr__(self) -> str:
        return f"<IsogenyGraph of level {self.level} in characteristic {self.modulus}>"


def graph(
    level: SupportsIndex,
    modulus: ModulusLike,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> IsogenyGraph:
    """The supersingular isogeny graph of a prime level, in a characteristic below 2^32.

    >>> len(modpoly.graph(2, 431))
    37
    """
    return IsogenyGraph(_native.graph(level, characteristic(modulus), (threads, progress)))
