"""Meshes on their way to files and pictures."""

from dataclasses import dataclass

from . import _native
from ._arrays import FilePath, Reals, Unsigned

MOST_DRAWN = 20_000  # More cells than this make a notebook slow.


@dataclass
class Parts:
    """All that a file can say of a mesh."""

    points: Reals
    cells: Unsigned
    neighbours: Unsigned | None = None
    slab_starts: list[int] | None = None
    regions: Unsigned | None = None
    depths: Unsigned | None = None
    features: Unsigned | None = None
    edges: Unsigned | None = None
    edge_sources: Unsigned | None = None
    properties: list[tuple[str | None, str | None]] | None = None
    name: str | None = None
    colour: tuple[int, int, int] | None = None

    def save(self, path: FilePath) -> None:
        _native.save(self, path)

    def draw(self) -> str | None:
        return _native.draw(self) if self.cells.shape[1] == 3 and len(self.cells) <= MOST_DRAWN else None
