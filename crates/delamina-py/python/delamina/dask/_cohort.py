"""A cohort, by files."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from distributed import Client

from .. import _native
from .._arrays import FilePath
from .._solid import reconstruct
from .._structures import read
from ._pieces import Piece, Report, Task, run


def cohort(
    files: Iterable[FilePath],
    folder: FilePath,
    *,
    roi: str | None = None,
    format: str = "stl",
    caps: str = "half",
    max_gap: float | None = None,
    thickness: float | None = None,
    snap: float | None = None,
    client: Client | None = None,
) -> Report:
    """Rebuilds the structures of each file of contours, as `delamina.reconstruct` does.

    Args:
        files: The structure sets.
        folder: Each file gets a folder in this one, with a surface for each structure. It is named by the
            file's stem and a digest of its path, since files of different patients often share a name.
        roi: Only this structure.
        format: The extension of the surfaces.
        caps, max_gap, thickness, snap: As for `reconstruct`.
        client: The cluster.

    Returns:
        A piece for each distinct file. Its facts are its `source`, and its `structures`, each with `name`,
        `volume`, `area`, `parts`, `holes`, `cavities`, `gaps` and `repairs`.
    """
    options = {
        "roi": roi,
        "extension": format,
        "caps": caps,
        "max_gap": max_gap,
        "thickness": thickness,
        "snap": snap,
    }
    paths = dict.fromkeys(Path(file).absolute() for file in files)
    return run([Task(_name(path), _rebuild, [path], options) for path in paths], folder, client)


def _name(path: Path) -> str:
    stem = path.stem.encode(errors="replace").decode()
    return f"{_native.safe_file_name(stem)}-{hashlib.sha256(bytes(path)).hexdigest()[:12]}"


def _rebuild(
    piece: Piece, folder: Path, sources: list[Path], roi: str | None, extension: str, **options: Any
) -> None:
    piece.facts = {"source": str(sources[0]), "structures": []}
    structures, piece.errors = read(sources[0], roi)
    (folder / piece.name).mkdir(exist_ok=True)
    taken: set[str] = set()
    for structure in (each for each in structures if each.rings):
        name = _native.safe_file_name(structure.name)
        # Many file systems do not tell upper case from lower.
        stem, copy = name, 1
        while stem.lower() in taken:
            copy += 1
            stem = f"{name}-{copy}"
        taken.add(stem.lower())
        try:
            solid = reconstruct(structure, threads=1, **options)
            solid.save(path := folder / piece.name / f"{stem}.{extension}")
        except (ValueError, OSError) as error:
            piece.errors.append(f"{sources[0]}: structure {structure.name!r}: {error}")
            continue
        piece.files.append(path)
        keys = "name", "volume", "area", "parts", "holes", "cavities", "repairs"
        facts = {key: getattr(solid, key) for key in keys}
        piece.facts["structures"].append(facts | {"gaps": [list(gap) for gap in solid.gaps]})
    if not taken and not piece.errors:
        piece.errors.append(f"{sources[0]}: there are no closed contours")
