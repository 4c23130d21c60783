"""A cohort: the structure sets of many patients, with a piece for each file."""

import hashlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from distributed import Client

from .. import _native
from .._arrays import FilePath
from .._solid import Recipe, Solid, build, write
from .._structures import read
from ._meshes import checked, mesh_file
from ._pieces import Piece, Report, Task, local, run, several, written

_FACTS = "name", "volume", "volume_cm3", "area_x_spacing", "area", "parts", "holes", "cavities", "repairs"


def cohort(
    files: Iterable[FilePath] | FilePath,
    folder: FilePath,
    *,
    roi: str | Sequence[str] | None = None,
    format: str = "stl",
    caps: str = "half",
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    overlaps: str = "even-odd",
    min_volume: float | None = None,
    name_column: str | None = None,
    mesh: bool | Mapping[str, Any] = False,
    solid: str | None = None,
    client: Client | None = None,
) -> Report:
    """Rebuilds the structures of each file of contours, as `delamina.reconstruct` or `delamina.mesh` does.

    Args:
        files: The structure sets, or one.
        folder: Each file gets a folder in this one, with a surface for each structure. It is named by the
            file's stem and a digest of its path, since files of different patients often share a name.
        roi: Only the structures of this name or pattern, or of any of these.
        format: The extension of the surfaces.
        caps, max_gap, thickness, snap, overlaps, min_volume, name_column: As for `reconstruct`.
        mesh: Make one smooth mesh of each file instead. A mapping gives more keywords of `delamina.mesh`:
            `size`, `sizes`, `tolerance`, `smooth`, `spacing` and `max_cells`.
        solid: With `mesh`, also write the tetrahedra of each file, as `solid.` and this extension.
        client: The cluster.

    Returns:
        A piece for each distinct file. Its facts are its `source`, and its `structures`, each with `name`,
        `volume`, `volume_cm3`, `area_x_spacing`, `area`, `centroid`, `parts`, `holes`, `cavities`, `gaps`,
        `repairs` and `warnings`. With `mesh`, they have the numbers and the name of a `Surface` instead, and
        the file also has its `least_angle`.
    """
    options: dict[str, Any] = {
        "roi": roi if roi is None or isinstance(roi, str) else list(roi),
        "extension": format,
        "caps": caps,
        "max_gap": max_gap,
        "thickness": thickness,
        "snap": snap,
    }
    # A record is valid only for the options that it was made with. These are left out at their defaults, so
    # that a record which lacks them stays valid.
    if overlaps != "even-odd":
        options["overlaps"] = overlaps
    if min_volume is not None:
        options["min_volume"] = min_volume
    if name_column is not None:
        options["name_column"] = name_column

    # The keys of a dict are distinct, and keep their order.
    paths = dict.fromkeys(local(file) for file in several(files))
    if mesh is not False:
        options = checked(options, {} if mesh is True else mesh, solid)
        return run([Task(_name(path), mesh_file, [path], options) for path in paths], folder, client)
    if solid is not None:
        raise ValueError("solid= goes with mesh=")
    report = run([Task(_name(path), _rebuild, [path], options) for path in paths], folder, client)
    for piece in filter(_is_outdated, report.pieces):
        message = f"an earlier method built it; remove {piece.name}.done.json to build it anew"
        piece.warnings.append(message)
        warnings.warn(f"{piece.name}: {message}", stacklevel=2)
    return report


def _is_outdated(piece: Piece) -> bool:
    """Whether its record is from a method that matched no rings, whose volumes can be far off."""
    return piece.skipped and any("area_x_spacing" not in each for each in piece.facts["structures"])


def _name(path: Path) -> str:
    """The name of a file's piece: its stem, and a digest of its path."""
    stem = path.stem.encode(errors="replace").decode()
    digest = hashlib.sha256(bytes(path)).hexdigest()[:12]
    return f"{_native.safe_file_name(stem)}-{digest}"


def _rebuild(
    piece: Piece,
    folder: Path,
    sources: list[Path],
    roi: str | list[str] | None,
    extension: str,
    name_column: str | None = None,
    **options: Any,
) -> None:
    """Runs on a worker, and writes a surface for each structure of the one source."""
    piece.facts = {"source": str(sources[0]), "structures": []}
    contents = read(sources[0], roi, name_column)
    piece.errors = contents.errors
    piece.warnings = contents.warnings
    (folder / piece.name).mkdir(exist_ok=True)
    recipe = Recipe(rings=[], spacing=None, cells=False, threads=1, **options)
    for structure, stem in zip(contents.structures, contents.stems, strict=True):
        piece.warnings += structure._declared.warnings
        if not structure.rings:
            continue
        path = folder / piece.name / f"{stem}.{extension}"
        try:
            solid = build(structure, recipe, threads=1)
            saved = write(solid, path)
        except _native.NothingToBuild as error:
            piece.warnings.append(f"structure {structure.name!r}: {error}")
            continue
        except (ValueError, OSError) as error:
            piece.errors.append(f"{sources[0]}: structure {structure.name!r}: {error}")
            continue
        piece.files += written(path, saved)
        messages = [*solid.warnings, *saved["warnings"]]
        # The first of the solid's warnings are those of its file, which were added above.
        piece.warnings += messages[len(structure._declared.warnings) :]
        piece.facts["structures"].append(_facts_of(solid, messages))
    if not piece.files and not piece.errors:
        piece.errors.append(f"{sources[0]}: there are no closed contours with an area")


def _facts_of(solid: Solid, messages: list[str]) -> dict[str, Any]:
    """The facts of `solid`, with lists for tuples, so that they are the same once read back from JSON."""
    facts = {key: getattr(solid, key) for key in _FACTS}
    facts["centroid"] = list(solid.centroid)
    facts["gaps"] = [list(gap) for gap in solid.gaps]
    facts["warnings"] = messages
    return facts
