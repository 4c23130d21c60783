"""Smooth surfaces and well-shaped tetrahedra from contours or a label map."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import MANY_POINTS, FilePath, Indices, Reals, optional_count, signed, thread_count, unsigned
from ._exports import Meshed, Simplices
from ._output import Parts
from ._sources import Roi, Source, names_of, source_argument, spacing_of


@dataclass(frozen=True)
class MeshKeywords:
    """The options of `mesh`, checked."""

    roi: list[str]
    cells: bool
    threads: int
    sizes: list[tuple[str, float]]
    spacing: list[float] | None
    max_cells: int | None
    name_column: str | None = None
    size: float | None = None
    tolerance: float | None = None
    smooth: float | None = None
    min_volume: float | None = None
    caps: str | None = None
    overlaps: str | None = None
    max_gap: float | None = None
    thickness: float | None = None
    snap: float | None = None


@dataclass(frozen=True, eq=False)
class Surface(Meshed):
    """The boundary of one structure of a `Mesh`: a closed manifold with no flat or crossing triangles.

    Attributes:
        points: The (n, 3) corners of its triangles.
        triangles: Counterclockwise from outside.
        material: Its label, or its number among the structures from 1.
        name, colour: Those of the structure.
        volume, area: In the unit of the input.
        volume_cm3: The volume in cm³, where the unit is known.
        input_volume: The volume that its contours or its voxels show.
        parts, holes, cavities: The connected pieces, the tunnels through them, and the hollows within.
        mean_distance, greatest_distance: From its input to the surface.
        tolerance: That of its mesh.
        space: The directions of x, y and z in the patient, "LPS" or "RAS", where that is known.
        unit: The length of the coordinates' unit in millimetres, where that is known.
    """

    points: Reals
    triangles: Indices
    material: int
    name: str
    colour: tuple[int, int, int] | None
    volume: float
    area: float
    volume_cm3: float | None
    input_volume: float
    parts: int
    holes: int
    cavities: int
    mean_distance: float
    greatest_distance: float
    tolerance: float
    space: str | None
    unit: float | None

    def save(self, path: FilePath) -> None:
        """Writes `.stl`, `.3mf`, `.ply`, `.obj`, `.vtp` or `.glb`."""
        write_surfaces([self], path)

    def _simplices(self) -> Simplices:
        return Simplices(self.points, self.triangles)

    def __repr__(self) -> str:
        return f"<Surface {self.name!r}: {len(self.triangles)} triangles, volume {self.volume:.6g}>"


@dataclass(frozen=True, eq=False)
class Mesh(Meshed):
    """One conforming mesh of one or more structures, which share the points and triangles between them.

    Attributes:
        points: The (n, 3) corners of all that follows.
        cells: Positively oriented tetrahedra, if they were asked for.
        materials: For each cell, the label of its structure, or the number of that from 1.
        triangles: The facets between two structures, or between one and the outside.
        sides: For each triangle, the material behind it and the one that it faces. 0 is the outside.
        surfaces: The boundary of each structure, by its material.
        size, tolerance, smooth: The lengths that were used.
        least_angle, greatest_angle: In degrees, of the tetrahedra or else of the triangles.
        histogram: How many of those have their own least angle from 0° to 5°, from 5° to 10°, and so on.
        lost_parts, lost_cavities: How many were left out, since they are too thin or too small.
        space: As for a `Surface`.
        warnings: What `mesh` warned of.
    """

    points: Reals
    cells: Indices
    materials: Indices
    triangles: Indices
    sides: Indices
    surfaces: dict[int, Surface]
    size: float
    tolerance: float
    smooth: float
    least_angle: float
    greatest_angle: float
    histogram: list[int]
    lost_parts: int
    lost_cavities: int
    space: str | None
    warnings: tuple[str, ...]

    def _simplices(self) -> Simplices:
        if not len(self.cells):
            return self._triangles()
        return Simplices(self.points, self.cells, {"material": self.materials})

    def _triangles(self) -> Simplices:
        return Simplices(self.points, self.triangles)

    def save(self, path: FilePath) -> None:
        """Writes the surfaces. `.3mf`, `.glb` and `.obj` hold several, and `.stl`, `.ply` and `.vtp` one."""
        write_surfaces(list(self.surfaces.values()), path)

    def save_cells(self, path: FilePath) -> None:
        """Writes the tetrahedra, with their materials: `.msh`, `.inp`, `.vtu`, `.npz` or `.ele`."""
        write_cells(self, path)

    def __repr__(self) -> str:
        counts = f"{len(self.triangles)} triangles, {len(self.cells)} tetrahedra"
        return f"<Mesh of {len(self.surfaces)} structures: {counts}>"


def mesh(
    source: Source,
    affine: ArrayLike | None = None,
    *,
    roi: Roi = None,
    size: float | None = None,
    sizes: Mapping[str | int, float] | None = None,
    tolerance: float | None = None,
    smooth: float | None = None,
    min_volume: float | None = None,
    cells: bool = False,
    spacing: ArrayLike | None = None,
    caps: str | None = None,
    overlaps: str | None = None,
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    name_column: str | None = None,
    max_cells: int | None = None,
    threads: int | None = None,
) -> Mesh:
    """Makes smooth surfaces, and tetrahedra that a solver can use. Of overlapping ones, the smaller wins.

    The lengths are in the input's unit. By default they follow from its resolution.

    Args:
        source, affine, roi: As for `mask`: a file, structures, rings, or a label map in any form.
        size: The longest edge, to within a tenth.
        sizes: That of some structures, by name, pattern or label.
        tolerance: How far the triangles may be from the smoothed surface.
        smooth: Smooth away what is smaller than this length, and keep each volume.
        min_volume: Drop the parts, and fill the cavities, that are smaller than this.
        cells: Also make tetrahedra.
        spacing: The size of a voxel of an array without an affine: one length, or three.
        caps, overlaps, max_gap, thickness, snap: As for `reconstruct`, for contours.
        name_column: As for `read_structures`.
        max_cells: Fail if there are more tetrahedra than this, or without `cells` more triangles.
        threads: How many to use. The default is all.
    """
    keywords = mesh_keywords(
        roi=roi,
        size=size,
        sizes=sizes,
        tolerance=tolerance,
        smooth=smooth,
        min_volume=min_volume,
        cells=cells,
        spacing=spacing,
        caps=caps,
        overlaps=overlaps,
        max_gap=max_gap,
        thickness=thickness,
        snap=snap,
        name_column=name_column,
        max_cells=max_cells,
        threads=threads,
    )
    meshed = _native.mesh(source_argument(source, affine, roi, name_column), keywords)
    # A mesh that lacks a structure would pass for a whole one.
    if errors := [*meshed["errors"], *meshed["unmatched"]]:
        raise ValueError(errors[0])
    for message in meshed["warnings"]:
        warnings.warn(message, stacklevel=2)
    return mesh_of(meshed)


def mesh_keywords(
    *,
    roi: Roi,
    cells: bool,
    threads: int | None,
    sizes: Mapping[str | int, float] | None = None,
    spacing: ArrayLike | None = None,
    max_cells: int | None = None,
    **others: Any,
) -> MeshKeywords:
    """Checks the keywords of `mesh`."""
    return MeshKeywords(
        roi=names_of(roi),
        cells=bool(cells),
        threads=thread_count(threads, MANY_POINTS),
        sizes=[(str(name), length) for name, length in (sizes or {}).items()],
        spacing=spacing_of(spacing),
        max_cells=optional_count(max_cells, "max_cells"),
        **others,
    )


def mesh_of(meshed: "_native.SmoothMeshArrays") -> Mesh:
    """The result of the native module, as users get it."""
    size, tolerance, smooth = meshed["lengths"]
    least_angle, greatest_angle, histogram = meshed["angles"]
    lost_parts, lost_cavities = meshed["lost"]
    return Mesh(
        points=meshed["points"],
        cells=signed(meshed["cells"]),
        materials=signed(meshed["materials"]),
        triangles=signed(meshed["triangles"]),
        sides=signed(meshed["sides"]),
        surfaces={each["material"]: _surface_of(each, meshed) for each in meshed["surfaces"]},
        size=size,
        tolerance=tolerance,
        smooth=smooth,
        least_angle=least_angle,
        greatest_angle=greatest_angle,
        histogram=histogram,
        lost_parts=lost_parts,
        lost_cavities=lost_cavities,
        space=meshed["space"],
        warnings=tuple(meshed["warnings"]),
    )


def _surface_of(surface: "_native.SurfaceArrays", meshed: "_native.SmoothMeshArrays") -> Surface:
    parts, holes, cavities = surface["shape"]
    mean_distance, greatest_distance = surface["distances"]
    _, tolerance, _ = meshed["lengths"]
    return Surface(
        points=surface["points"],
        triangles=signed(surface["triangles"]),
        material=surface["material"],
        name=surface["name"],
        colour=surface["colour"],
        volume=surface["volume"],
        area=surface["area"],
        volume_cm3=surface["volume_cm3"],
        input_volume=surface["input_volume"],
        parts=parts,
        holes=holes,
        cavities=cavities,
        mean_distance=mean_distance,
        greatest_distance=greatest_distance,
        tolerance=tolerance,
        space=meshed["space"],
        unit=meshed["unit"],
    )


def write_surfaces(surfaces: list[Surface], path: FilePath) -> "_native.Saved":
    """Writes `surfaces` into one file."""

    def parts(each: Surface) -> Parts:
        triangles = unsigned(each.triangles)
        return Parts(
            each.points, triangles, name=each.name, colour=each.colour, space=each.space, unit=each.unit
        )

    return _native.save_surfaces([parts(each) for each in surfaces], surfaces[0].tolerance, path)


def write_cells(result: Mesh, path: FilePath) -> "_native.Saved":
    """Does the work of `Mesh.save_cells`, and returns the files that it wrote."""
    if not len(result.cells):
        raise ValueError("the mesh has no cells; pass cells=True to mesh")
    names = [(material, surface.name) for material, surface in result.surfaces.items()]
    materials = (unsigned(result.materials), names, unsigned(result.triangles), unsigned(result.sides))
    parts = Parts(result.points, unsigned(result.cells), space=result.space, materials=materials)
    return parts.write(path)
