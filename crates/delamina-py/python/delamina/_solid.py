"""Watertight solids from contours."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, rows, signed, thread_count, unsigned
from ._output import Parts
from ._structures import Structure, read


@dataclass(frozen=True)
class Recipe:
    """All that a solid is built from."""

    rings: list[Reals]
    caps: str
    max_gap: float | None
    thickness: float | None
    spacing: float | None
    snap: float | None
    cells: bool
    threads: int


@dataclass(frozen=True, eq=False)
class Solid:
    """A closed, manifold surface through contours, with no flat or crossing triangles.

    Attributes:
        points: The (n, 3) corners of the triangles.
        triangles: The surface, counterclockwise from outside.
        inner_points: The corners of `cells` that are not on the surface. Their numbers follow `points`.
        cells: Tetrahedra that fill the surface, if they were asked for.
        volume, area: In the unit of the contours.
        parts, holes, cavities: The connected pieces, the tunnels through them, and the hollows within.
        added: How many of `points` are not points of the contours.
        gaps: The heights of neighbouring planes that were too far apart to be joined.
        repairs: What was changed in the contours, under the keys of the command line's JSON.
        name, colour: Those of the structure.
    """

    points: Reals
    triangles: Indices
    inner_points: Reals
    cells: Indices
    volume: float
    area: float
    parts: int
    holes: int
    cavities: int
    added: int
    gaps: list[tuple[float, float]]
    repairs: dict[str, float]
    name: str
    colour: tuple[int, int, int] | None
    _recipe: Recipe

    def save(self, path: FilePath) -> None:
        """Writes the surface: `.stl`, `.ply`, `.obj`, `.vtp` or `.glb`.

        STL and glTF hold float32, so for them it is built again from the contours, to be valid as stored.
        """
        parts = Parts(self.points, unsigned(self.triangles), name=self.name or None, colour=self.colour)
        if Path(path).suffix.lower() in (".stl", ".glb"):
            single = _native.reconstruct(replace(self._recipe, cells=False), True)
            parts.points, parts.cells = single["points"], single["triangles"]
            if single["rounded"]:
                warnings.warn(
                    f"{path}: once rounded, the thinnest triangles may be flat or cross", stacklevel=2
                )
        parts.save(path)

    def save_cells(self, path: FilePath) -> None:
        """Writes the tetrahedra: `.vtu`, `.msh`, `.npz` or `.ele`."""
        if not self._recipe.cells:
            raise ValueError("the solid has no cells; pass cells=True to reconstruct")
        Parts(np.vstack([self.points, self.inner_points]), unsigned(self.cells), name=self.name or None).save(
            path
        )

    def __repr__(self) -> str:
        return f"<Solid {self.name!r}: {len(self.triangles)} triangles, volume {self.volume:.6g}>"


def reconstruct(
    source: Iterable[ArrayLike] | Structure | FilePath,
    *,
    roi: str | None = None,
    caps: str = "half",
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    cells: bool = False,
    threads: int | None = None,
) -> Solid:
    """Builds the solid whose sections are the even-odd regions of closed contours.

    Args:
        source: Rings, each an (n, 3) array-like, in any order; a `Structure`; or a file of contours.
        roi: Which structure of the file. It is needed if there are several.
        caps: "half" ends half a spacing beyond the last plane, "flat" on it, and "open" leaves it open.
        max_gap: Join planes up to this far apart. The default is 2.5 times the spacing nearby.
        thickness: That of a section that is joined to no other. The default is the spacing.
        snap: How far a point may move to lie on its plane. The default is 1% to 10% of the spacing.
        cells: Also fill the surface with tetrahedra.
        threads: How many to use. The default is all.
    """
    structure = _chosen(source, roi)
    rings = [rows(ring, f"ring {at}", range(3, 4)).copy() for at, ring in enumerate(structure.rings)]
    threads = thread_count(threads, sum(map(len, rings)))
    recipe = Recipe(rings, caps, max_gap, thickness, structure.spacing, snap, bool(cells), threads)
    built = _native.reconstruct(recipe, False)
    if built["gaps"]:
        heights = ", ".join(f"{before:g} to {after:g}" for before, after in built["gaps"][:10])
        warnings.warn(f"gaps were not bridged, at heights {heights}; max_gap= bridges them", stacklevel=2)
    return Solid(
        built["points"],
        signed(built["triangles"]),
        built["inner_points"],
        signed(built["cells"]),
        built["volume"],
        built["area"],
        *built["shape"],
        built["added"],
        built["gaps"],
        dict([*built["counts"], *built["moves"]]),
        structure.name,
        structure.colour,
        recipe,
    )


def _chosen(source: Iterable[ArrayLike] | Structure | FilePath, roi: str | None) -> Structure:
    if isinstance(source, str | os.PathLike):
        structures, errors = read(source, roi)
        drawn = [each for each in structures if each.rings]
        if len(drawn) == 1 and not errors:
            return drawn[0]
        if drawn:
            raise ValueError(f"{source}: choose a structure with roi=: {[each.name for each in drawn]}")
        raise ValueError(errors[0] if errors else f"{source}: there are no closed contours")
    if roi is not None:
        raise ValueError("roi= chooses among the structures of a file")
    if isinstance(source, Structure):
        return source
    return Structure("", [rows(ring, f"ring {at}", range(3, 4)) for at, ring in enumerate(source)])
