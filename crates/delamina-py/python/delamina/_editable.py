"""A constrained triangulation that can be edited."""

from dataclasses import dataclass
from typing import NamedTuple, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import FilePath, Indices, Reals, reals, rows, signed, thread_count, unsigned
from ._output import Parts

Keys: TypeAlias = NDArray[np.uint64]


class Changes(NamedTuple):
    """The net effect of one edit, as keys. When a vertex moves, all the faces at it are new."""

    made_faces: list[int]
    removed_faces: list[int]
    added_vertices: list[int]
    removed_vertices: list[int]
    removed_constraints: list[int]


class Element(NamedTuple):
    """What a point is on, or what a segment meets.

    Attributes:
        kind: "vertex" or "face". For a point also "edge" or "outside", and for a segment "across" or "along".
        keys: That of the vertex or the face, or the two ends of the edge.
    """

    kind: str
    keys: list[int]


@dataclass(frozen=True, eq=False)
class Arrays:
    """A copy of an `Editable` as it was. Numbers are rows of these arrays, and the keys lead back.

    Attributes:
        points: Where the vertices are.
        cells: The (t, 3) corners, counterclockwise.
        neighbours: The triangle opposite each corner, or -1 on the hull.
        edges: The edges that constraints run along.
        vertices, faces: The key of each point, and of each cell.
    """

    points: Reals
    cells: Indices
    neighbours: Indices
    edges: Indices
    vertices: Keys
    faces: Keys


class Editable:
    """A constrained Delaunay triangulation in the plane whose vertices and constraints come, go and move.

    Vertices, faces and constraints are named by keys: whole numbers that hold until their element goes, and
    then raise `KeyError`. An edit that raises has changed nothing. Keys survive pickling.

    Args:
        crossings: "reject" raises `ValueError` where constraints would cross. "split" adds a vertex there,
            which goes again when they cease to cross.
    """

    def __init__(self, *, crossings: str = "reject") -> None:
        self._editor, _ = _native.Editor.build(np.empty((0, 2)), crossings, 1)

    @classmethod
    def from_points(
        cls, points: ArrayLike, *, crossings: str = "reject", threads: int | None = None
    ) -> tuple["Editable", Keys]:
        """The triangulation of (n, 2) points, built at once, and the key of each. Equal points share one."""
        coordinates = rows(points, "points", range(2, 3))
        mesh = cls.__new__(cls)
        threads = thread_count(threads, len(coordinates))
        mesh._editor, keys = _native.Editor.build(coordinates, crossings, threads)
        return mesh, keys

    def insert(self, point: ArrayLike) -> int:
        """Adds a vertex, or finds the one that is there."""
        return self._editor.insert(_place(point))

    def remove(self, vertex: SupportsIndex) -> None:
        """Removes a vertex, and the constraints that end at it."""
        self._editor.remove(vertex)

    def move(self, vertex: SupportsIndex, point: ArrayLike) -> None:
        """Moves a vertex, which keeps its key, and the constraints that end at it."""
        self._editor.move_to(vertex, _place(point))

    def add_constraint(self, start: SupportsIndex, end: SupportsIndex) -> int:
        """Forces the segment between two vertices into the triangles."""
        return self._editor.add_constraint(start, end)

    def remove_constraint(self, constraint: SupportsIndex) -> None:
        """Removes a constraint. Its ends stay."""
        self._editor.remove_constraint(constraint)

    @property
    def changes(self) -> Changes:
        """What the last edit did."""
        return Changes(*self._editor.changes())

    def locate(self, point: ArrayLike) -> Element:
        """Where a point is."""
        return Element(*self._editor.locate(_place(point)))

    def nearest(self, point: ArrayLike) -> int | None:
        """A vertex nearest to a point, unless there are none. Constraints do not hide it."""
        return self._editor.nearest(_place(point))

    def conflicts(self, point: ArrayLike) -> list[int]:
        """The faces that inserting a point would remove."""
        return self._editor.conflicts(_place(point))

    def trace(self, start: ArrayLike, end: ArrayLike) -> list[Element]:
        """The vertices, edges and faces that the segment between two points meets, in order."""
        return [Element(*step) for step in self._editor.trace(_place(start), _place(end))]

    def sees(self, start: ArrayLike, end: ArrayLike) -> bool:
        """Whether the way between two points passes through no constraint. It may graze one."""
        return self._editor.sees(_place(start), _place(end))

    def point(self, vertex: SupportsIndex) -> tuple[float, float]:
        """Where a vertex is."""
        return self._editor.point(vertex)

    def star(self, vertex: SupportsIndex) -> list[int]:
        """The faces at a vertex, counterclockwise."""
        return self._editor.star(vertex)

    def adjacent(self, vertex: SupportsIndex) -> list[int]:
        """The vertices that share an edge with a vertex, counterclockwise."""
        return self._editor.adjacent(vertex)

    def corners(self, face: SupportsIndex) -> list[int]:
        """The vertices of a face, counterclockwise."""
        return self._editor.corners(face)

    def neighbours(self, face: SupportsIndex) -> list[int | None]:
        """The face opposite each corner of a face, or None on the hull."""
        return self._editor.neighbours(face)

    def hull(self) -> list[int]:
        """The vertices on the convex hull, counterclockwise."""
        return self._editor.hull()

    def constraints(self) -> list[int]:
        """All constraints."""
        return self._editor.constraints()

    def chain(self, constraint: SupportsIndex) -> list[int]:
        """The vertices that a constraint passes through, from its start to its end."""
        return self._editor.chain(constraint)

    def edge_constraints(self, start: SupportsIndex, end: SupportsIndex) -> list[int]:
        """The constraints that run along the edge between two vertices."""
        return self._editor.edge_constraints(start, end)

    def to_arrays(self) -> Arrays:
        """Copies everything into arrays."""
        copy = self._editor.snapshot()
        return Arrays(
            points=copy["points"],
            cells=signed(copy["cells"]),
            neighbours=signed(copy["neighbours"]),
            edges=signed(copy["edges"]),
            vertices=copy["vertices"],
            faces=copy["faces"],
        )

    def save(self, path: FilePath) -> None:
        """Writes the triangles in the format of the extension."""
        self._parts().save(path)

    def _parts(self) -> Parts:
        arrays = self.to_arrays()
        parts = Parts(arrays.points, unsigned(arrays.cells), unsigned(arrays.neighbours))
        if len(arrays.edges):
            # These tell `check` across which edges circles need not be empty.
            parts.edges = unsigned(arrays.edges)
            parts.regions = np.zeros(len(arrays.cells), np.uint32)
        return parts

    def __len__(self) -> int:
        """The number of vertices."""
        return self._editor.vertex_count()

    def __getstate__(self) -> str:
        return self._editor.dump()

    def __setstate__(self, record: str) -> None:
        self._editor = _native.Editor.load(record)

    def __repr__(self) -> str:
        return f"<Editable: {len(self)} vertices, {len(self.constraints())} constraints>"

    def _repr_svg_(self) -> str | None:
        return self._parts().draw()


def _place(point: ArrayLike) -> list[float]:
    place = reals(point, "the point")
    if place.shape != (2,):
        raise ValueError(f"the point must be x and y, and has the shape {place.shape}")
    return [float(place[0]), float(place[1])]
