"""Watertight solids from contours."""

import math
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Indices, Reals, signed, thread_count, unsigned
from ._exports import Meshed, Simplices
from ._labels import LabelMap
from ._output import Parts
from ._structures import UNDECLARED, Contents, Declared, Structure, checked_rings, read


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
    overlaps: str = "even-odd"
    min_volume: float | None = None
    declared: Declared = UNDECLARED


@dataclass(frozen=True, eq=False)
class Solid(Meshed):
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
        volume_cm3: The volume in cm³, where the file gives the unit.
        area_x_spacing: The sum of each section's area times the thickness of its slice.
        centroid: The centre of the volume.
        warnings: What `reconstruct` warned of.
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
    # Pickles that lack these fields get the defaults.
    volume_cm3: float | None = None
    area_x_spacing: float = math.nan
    centroid: tuple[float, float, float] = (math.nan, math.nan, math.nan)
    warnings: tuple[str, ...] = ()

    def save(self, path: FilePath) -> None:
        """Writes the surface: `.stl`, `.3mf`, `.ply`, `.obj`, `.vtp` or `.glb`.

        STL, 3MF and glTF hold float32, so for them it is built again, to be valid as stored.
        """
        for message in write(self, path)["warnings"]:
            warnings.warn(message, stacklevel=2)

    def save_cells(self, path: FilePath) -> None:
        """Writes the tetrahedra: `.vtu`, `.msh`, `.inp`, `.npz` or `.ele`."""
        if not self._recipe.cells:
            raise ValueError("the solid has no cells; pass cells=True to reconstruct")
        points = self._simplices().points
        space = self._recipe.declared.space
        Parts(points, unsigned(self.cells), name=self.name or None, space=space).save(path)

    def _simplices(self) -> Simplices:
        if not len(self.cells):
            return self._triangles()
        return Simplices(np.concatenate([self.points, self.inner_points]), self.cells)

    def _triangles(self) -> Simplices:
        return Simplices(self.points, self.triangles)

    def __repr__(self) -> str:
        return f"<Solid {self.name!r}: {len(self.triangles)} triangles, volume {self.volume:.6g}>"


def write(solid: Solid, path: FilePath) -> "_native.Saved":
    """Does the work of `Solid.save`, and returns the files and the warnings."""
    parts = Parts(solid.points, unsigned(solid.triangles), name=solid.name or None, colour=solid.colour)
    parts.space = solid._recipe.declared.space
    parts.unit = solid._recipe.declared.unit
    rounding = None
    if Path(path).suffix.lower() in (".stl", ".glb", ".3mf"):
        single = _native.reconstruct(replace(solid._recipe, cells=False), solid.name, True)
        parts.points = single["points"]
        parts.cells = single["triangles"]
        rounding = single["rounding"]
    saved = parts.write(path)
    # The solid was built for its format, so only that build knows what rounding has done to it.
    saved["warnings"] = [f"{path}: {rounding}"] if rounding else []
    return saved


def reconstruct(
    source: Iterable[ArrayLike] | Structure | LabelMap | FilePath,
    *,
    roi: str | None = None,
    caps: str = "half",
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    overlaps: str = "even-odd",
    min_volume: float | None = None,
    name_column: str | None = None,
    cells: bool = False,
    threads: int | None = None,
) -> Solid:
    """Builds the solid whose sections are the even-odd regions of closed contours.

    Args:
        source: Rings, each an (n, 3) array-like, in any order; a `Structure`; a file of contours; or a
            label map, as a file or a `LabelMap`, whose slices are traced.
        roi: Which structure of the file. It is needed if there are several. Case is ignored where that is
            unambiguous, and `*` and `?` make a pattern.
        caps: "half" ends half a spacing beyond the last plane, "flat" on it, and "round" in a dome.
            "open" leaves it open.
        max_gap: Join planes up to this far apart. By default one missing slice is bridged, and two are not.
        thickness: That of a section that is joined to no other. The default is the spacing.
        snap: How far a point may move to lie on its plane. The default is 1% to 10% of the spacing.
        overlaps: Where rings partly overlap, "even-odd" leaves the overlap out with a warning, "union" keeps
            it, and "xor" leaves it out and also cancels equal rings.
        min_volume: Drop the parts, and fill the cavities, that are smaller than this.
        name_column: As for `read_structures`.
        cells: Also fill the surface with tetrahedra.
        threads: How many to use. The default is all.
    """
    structure, messages = _chosen(source, roi, name_column)
    options = Recipe(
        rings=[],
        caps=caps,
        max_gap=max_gap,
        thickness=thickness,
        spacing=None,
        snap=snap,
        cells=bool(cells),
        threads=0,
        overlaps=overlaps,
        min_volume=min_volume,
    )
    solid = build(structure, options, threads)
    for message in [*messages, *solid.warnings]:
        warnings.warn(message, stacklevel=2)
    return solid


def build(structure: Structure, options: Recipe, threads: int | None) -> Solid:
    """The solid of `structure`. Its warnings are kept in it, and are not raised.

    The rings, the spacing, the threads and the declarations in `options` are replaced here.
    """
    rings = [ring.copy() for ring in checked_rings(structure.rings)]
    threads = thread_count(threads, sum(map(len, rings)))
    recipe = replace(
        options, rings=rings, spacing=structure.spacing, threads=threads, declared=structure._declared
    )
    built = _native.reconstruct(recipe, structure.name, False)
    parts, holes, cavities = built["shape"]
    return Solid(
        points=built["points"],
        triangles=signed(built["triangles"]),
        inner_points=built["inner_points"],
        cells=signed(built["cells"]),
        volume=built["volume"],
        area=built["area"],
        parts=parts,
        holes=holes,
        cavities=cavities,
        added=built["added"],
        gaps=built["gaps"],
        repairs=dict([*built["counts"], *built["moves"]]),
        name=structure.name,
        colour=structure.colour,
        _recipe=recipe,
        volume_cm3=built["volume_cm3"],
        area_x_spacing=built["area_x_spacing"],
        centroid=built["centroid"],
        warnings=(*structure._declared.warnings, *built["warnings"]),
    )


def _chosen(
    source: Iterable[ArrayLike] | Structure | LabelMap | FilePath, roi: str | None, name_column: str | None
) -> tuple[Structure, list[str]]:
    """The structure, and the warnings about the rest of its file."""
    if isinstance(source, str | os.PathLike | LabelMap):
        return _only_structure(source, read(source, roi, name_column))
    if roi is not None or name_column is not None:
        raise ValueError("roi= and name_column= choose among the structures of a file")
    if isinstance(source, Structure):
        return source, []
    return Structure("", checked_rings(source)), []


def _only_structure(source: LabelMap | FilePath, contents: Contents) -> tuple[Structure, list[str]]:
    """The one structure of `contents` that has rings, and the warnings about those that have none."""
    with_rings = [each for each in contents.structures if each.rings]
    if not with_rings:
        raise ValueError(contents.errors[0] if contents.errors else f"{source}: there are no closed contours")
    # A malformed structure may be the one that was meant.
    if len(with_rings) > 1 or contents.errors:
        names = [each.name for each in with_rings]
        raise ValueError(f"{source}: choose a structure with roi=: {names}")

    messages = []
    for structure in contents.structures:
        if not structure.rings:
            messages += structure._declared.warnings
    return with_rings[0], messages
