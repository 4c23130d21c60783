"""The piece of a cohort that makes one smooth mesh of a file."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from .. import _native
from .._mesh import Surface, mesh_keywords, mesh_of, write_cells, write_surfaces
from ._pieces import Piece, written

_KEYWORDS = "size", "sizes", "tolerance", "smooth", "spacing", "max_cells"
_FACTS = [each.name for each in fields(Surface) if each.name not in ("points", "triangles", "colour")]


def checked(options: dict[str, Any], keywords: Mapping[str, Any], solid: str | None) -> dict[str, Any]:
    """The options of `mesh_file`, from those of a cohort."""
    for keyword in keywords:
        if keyword not in _KEYWORDS:
            raise ValueError(f"mesh= has no keyword {keyword!r}; it takes {', '.join(_KEYWORDS)}")
    # A label map refuses the options of contours, so one that is at its default counts as not given.
    caps = None if options["caps"] == "half" else options["caps"]
    return {**options, **keywords, "caps": caps, "solid": solid}


def mesh_file(
    piece: Piece, folder: Path, sources: list[Path], extension: str, solid: str | None, **keywords: Any
) -> None:
    """Writes a surface for each structure of the one source, and the tetrahedra of all."""
    piece.facts = {"source": str(sources[0]), "structures": []}
    meshed = _native.mesh(sources[0], mesh_keywords(cells=solid is not None, threads=1, **keywords))
    result = mesh_of(meshed)
    # The files of a cohort need not all have every structure.
    piece.warnings = [*meshed["warnings"], *meshed["unmatched"]]
    piece.errors = meshed["errors"]
    piece.facts["least_angle"] = result.least_angle

    (folder / piece.name).mkdir(exist_ok=True)
    for each, surface in zip(meshed["surfaces"], result.surfaces.values(), strict=True):
        path = folder / piece.name / f"{each['stem']}.{extension}"
        piece.files += written(path, write_surfaces([surface], path))
        piece.facts["structures"].append({key: getattr(surface, key) for key in _FACTS})
    if solid is not None:
        path = folder / piece.name / f"solid.{solid}"
        if path in piece.files:
            raise ValueError(f"{path}: a structure's surface has this name; give solid= another format")
        piece.files += written(path, write_cells(result, path))
