"""One input, written out both for our command and for the peers' drivers."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from workloads import Points, Polygons, slabs_side_by_side

Kind = Literal["plane", "space", "polygons", "labels"]


@dataclass(frozen=True)
class Job:
    kind: Kind
    ours: list[str | Path]
    files: list[Path]
    # How many cells there must be, where that is known without building them.
    cells: int | None = None


@dataclass(frozen=True)
class Bench:
    """Our command, and a scratch folder that holds one job at a time."""

    delamina: Path
    folder: Path

    def run(self, *arguments: str | Path) -> dict[str, Any]:
        """The command's JSON summary."""
        done = subprocess.run([self.delamina, *arguments, "--json"], capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr.strip() or f"delamina ended with status {done.returncode}")
        summary: dict[str, Any] = json.loads(done.stdout)
        return summary

    def points(self, points: Points) -> Job:
        if points.shape[1] > 3:
            raise SystemExit("error: the peers take two or three coordinates")
        np.save(path := self.folder / "points.npy", points)
        kind: Kind = "plane" if points.shape[1] == 2 else "space"
        return Job(kind, ["delaunay", path], [self._raw("points.f64", points, "<f8")])

    def polygons(self, polygons: Polygons) -> Job:
        """The rings must not touch, so that Euler's formula counts the triangles."""
        closed = [[np.vstack([ring, ring[:1]]).tolist() for ring in rings] for rings in polygons]
        path = self.folder / "polygons.geojson"
        path.write_text(json.dumps({"type": "MultiPolygon", "coordinates": closed}))
        rings = [ring for polygon in polygons for ring in polygon]
        points = np.vstack(rings)
        loops = np.split(np.arange(len(points)), np.cumsum([len(ring) for ring in rings])[:-1])
        edges = np.vstack([np.column_stack([loop, np.roll(loop, -1)]) for loop in loops])
        cells = len(points) + 2 * len(rings) - 4 * len(polygons)
        return Job("polygons", ["constrained", path], self._graph(points, edges), cells)

    def point_file(self, path: Path) -> Job:
        """Only the coordinates are kept, so we are told no more of the planes than the peers are."""
        return self.points(self._read(path))

    def slab_file(self, path: Path) -> Job:
        return self.points(slabs_side_by_side(self._read(path)))

    def _read(self, path: Path) -> Points:
        self.run("delaunay", path, "-o", mesh := self.folder / "mesh.npz")
        with np.load(mesh) as arrays:
            points: Points = arrays["points"]
        return points

    def polygon_file(self, path: Path) -> Job:
        """The peers get the edges with their crossings already split."""
        self.run("constrained", path, "-o", mesh := self.folder / "mesh.npz")
        with np.load(mesh) as arrays:
            return Job(
                "polygons", ["constrained", path], self._graph(arrays["points"][:, :2], arrays["edges"])
            )

    def _graph(self, points: Points, edges: NDArray[np.integer]) -> list[Path]:
        """Some peers reject duplicates, so they get none."""
        distinct, index = np.unique(points, axis=0, return_inverse=True)
        return [self._raw("points.f64", distinct, "<f8"), self._raw("edges.u32", index.ravel()[edges], "<u4")]

    def _raw(self, name: str, array: NDArray[Any], dtype: str) -> Path:
        np.ascontiguousarray(array, dtype).tofile(self.folder / name)
        return self.folder / name
