"""The native module. It is private: arrays in, arrays out."""

from pathlib import Path
from typing import Any, SupportsIndex, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from ._arrays import FilePath, Indices, Reals, Request, Unsigned
from ._constrained import Bounds
from ._editable import Keys
from ._labels import Voxels
from ._locator import Queried
from ._mask import MaskKeywords
from ._mesh import MeshKeywords
from ._output import Parts
from ._shapes import Shapes
from ._sketch import Sketch
from ._solid import Recipe
from ._structures import Structure
from ._voronoi import Sites
from .dask._rounds import RasterSettings
from .dask._stages import Words

__all__ = [
    "SAMPLE_OF_TILE",
    "VERSION",
    "Editor",
    "Locator",
    "NativeHierarchy",
    "Nearest",
    "NothingToBuild",
    "Stream",
    "alpha_shape",
    "axis",
    "build_tile",
    "cells",
    "check_classes",
    "checked_crs",
    "circumcentres",
    "command",
    "common_crs",
    "compose",
    "constrained",
    "convex_hull",
    "draw",
    "draw_diagram",
    "draw_figure",
    "dual",
    "footprint",
    "isolines",
    "lifted",
    "mask",
    "mesh",
    "nearest",
    "plan_cuts",
    "point_files",
    "polygons",
    "raster_window",
    "rasterize",
    "read_points",
    "read_structures",
    "read_tile",
    "read_with",
    "reconstruct",
    "region_volumes",
    "safe_file_name",
    "save",
    "save_dem",
    "save_diagram",
    "save_figure",
    "save_labels",
    "save_surfaces",
    "slabs",
    "snap",
    "spanning",
    "stalls",
    "terrain",
    "tile_sites",
    "tiles_of",
    "triangulate",
    "voronoi",
]

SAMPLE_OF_TILE: int
VERSION: str

@type_check_only
class DelaunayArrays(TypedDict):
    cells: Unsigned
    neighbours: Unsigned
    duplicates: Unsigned
    dimension: int
    algorithm: str

@type_check_only
class Saved(TypedDict):
    files: list[Path]
    origin: tuple[float, float, float] | None
    warnings: list[str]

@type_check_only
class RegionArrays(TypedDict):
    points: Reals
    cells: Unsigned
    neighbours: Unsigned
    regions: Unsigned
    depths: Unsigned
    edges: Unsigned
    edge_sources: Unsigned
    duplicates: Unsigned
    features: Unsigned
    properties: list[tuple[str | None, str | None]]
    crs: str | None
    attributes: Reals | None
    point_markers: Indices | None
    point_attributes: Reals | None
    edge_markers: Indices | None
    min_angle: float | None
    poor: Unsigned | None
    large: Unsigned | None
    warnings: list[str]

@type_check_only
class AxisArrays(TypedDict):
    points: Reals
    radii: Reals
    lines: list[Unsigned]
    regions: Unsigned
    features: Unsigned
    properties: list[tuple[str | None, str | None]]
    edges: Reals
    crs: str | None
    warnings: list[str]

@type_check_only
class CellArrays(TypedDict):
    polygons: list[list[list[Reals]]]
    unseen: list[list[Reals]]
    duplicates: Unsigned
    edges: Reals
    crs: str | None
    warnings: list[str]

@type_check_only
class AlphaArrays(TypedDict):
    radius: float
    polygons: list[list[Unsigned]]
    cells: Unsigned
    triangles: Unsigned
    pinches: int
    outside: Unsigned

@type_check_only
class StructureArrays(TypedDict):
    name: str
    stem: str
    colour: tuple[int, int, int] | None
    rings: list[Reals]
    skipped: int
    warnings: list[str]
    frame: int
    spacing: float | None
    unit: float | None
    is_xor: bool
    space: str | None

@type_check_only
class FileStructures(TypedDict):
    structures: list[StructureArrays]
    frames: list[tuple[list[Reals], float | None]]
    errors: list[str]
    unmatched: list[str]
    warnings: list[str]

@type_check_only
class SolidArrays(TypedDict):
    points: Reals
    triangles: Unsigned
    inner_points: Reals
    cells: Unsigned
    volume: float
    volume_cm3: float | None
    area_x_spacing: float
    area: float
    centroid: tuple[float, float, float]
    shape: tuple[int, int, int]
    added: int
    gaps: list[tuple[float, float]]
    counts: list[tuple[str, int]]
    moves: list[tuple[str, float]]
    warnings: list[str]
    rounding: str | None

@type_check_only
class SegmentFacts(TypedDict):
    label: int
    name: str
    colour: tuple[int, int, int] | None
    overlap: int
    misfits: list[tuple[int, float, float]]

@type_check_only
class LabelArrays(TypedDict):
    values: NDArray[Any]
    shape: list[int]
    affine: list[list[float]]
    space: str | None
    unit: float | None
    segments: list[SegmentFacts]
    warnings: list[str]

@type_check_only
class SurfaceArrays(TypedDict):
    material: int
    name: str
    stem: str
    colour: tuple[int, int, int] | None
    volume: float
    volume_cm3: float | None
    input_volume: float
    area: float
    shape: tuple[int, int, int]
    distances: tuple[float, float]
    points: Reals
    triangles: Unsigned

@type_check_only
class SmoothMeshArrays(TypedDict):
    points: Reals
    cells: Unsigned
    materials: Unsigned
    triangles: Unsigned
    sides: Unsigned
    surfaces: list[SurfaceArrays]
    lengths: tuple[float, float, float]
    angles: tuple[float, float, list[int]]
    lost: tuple[int, int]
    space: str | None
    unit: float | None
    warnings: list[str]
    errors: list[str]
    unmatched: list[str]

@type_check_only
class VoronoiArrays(TypedDict):
    vertices: Reals
    vertex_sites: Unsigned
    edge_sites: Unsigned
    edge_vertices: Unsigned
    ideal_ends: Reals
    duplicates: Unsigned

class NothingToBuild(ValueError): ...

@type_check_only
class Snapshot(TypedDict):
    vertices: Keys
    points: Reals
    faces: Keys
    cells: Unsigned
    neighbours: Unsigned
    edges: Unsigned

@final
class Editor:
    @staticmethod
    def build(points: Reals, crossings: str, threads: int) -> tuple[Editor, Keys]: ...
    @staticmethod
    def load(record: str) -> Editor: ...
    def dump(self) -> str: ...
    def insert(self, point: list[float]) -> int: ...
    def remove(self, vertex: SupportsIndex) -> None: ...
    def move_to(self, vertex: SupportsIndex, point: list[float]) -> None: ...
    def add_constraint(self, start: SupportsIndex, end: SupportsIndex) -> int: ...
    def remove_constraint(self, constraint: SupportsIndex) -> None: ...
    def changes(self) -> list[list[int]]: ...
    def locate(self, point: list[float]) -> tuple[str, list[int]]: ...
    def nearest(self, point: list[float]) -> int | None: ...
    def conflicts(self, point: list[float]) -> list[int]: ...
    def trace(self, start: list[float], end: list[float]) -> list[tuple[str, list[int]]]: ...
    def sees(self, start: list[float], end: list[float]) -> bool: ...
    def vertex_count(self) -> int: ...
    def point(self, vertex: SupportsIndex) -> tuple[float, float]: ...
    def star(self, vertex: SupportsIndex) -> list[int]: ...
    def adjacent(self, vertex: SupportsIndex) -> list[int]: ...
    def corners(self, face: SupportsIndex) -> list[int]: ...
    def neighbours(self, face: SupportsIndex) -> list[int | None]: ...
    def hull(self) -> list[int]: ...
    def constraints(self) -> list[int]: ...
    def chain(self, constraint: SupportsIndex) -> list[int]: ...
    def edge_constraints(self, start: SupportsIndex, end: SupportsIndex) -> list[int]: ...
    def snapshot(self) -> Snapshot: ...

@type_check_only
class HierarchyArrays(TypedDict):
    points: Reals
    cells: Unsigned
    neighbours: Unsigned
    depths: Unsigned
    edges: Unsigned
    edge_sources: Unsigned
    duplicates: Unsigned

@final
class NativeHierarchy:
    def __new__(cls, algorithm: str, crossings: str) -> Self: ...
    def insert(self, shapes: Shapes, within: int | None) -> int: ...
    def replace(self, given: int, shapes: Shapes) -> None: ...
    def remove(self, given: int) -> None: ...
    def keys(self) -> list[int]: ...
    def parent(self, given: int) -> int | None: ...
    def triangulate(self, threads: int) -> list[int]: ...
    def mesh(self, given: int) -> HierarchyArrays | None: ...

@final
class Stream:
    def __new__(cls, request: Request, chunk: int, by_slabs: bool) -> Self: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> Unsigned: ...

def triangulate(request: Request) -> DelaunayArrays: ...
def slabs(request: Request) -> tuple[DelaunayArrays, list[int], Unsigned]: ...
def snap(
    points: Reals, labels: Unsigned | None, tolerance: float, threads: int
) -> tuple[Reals, Unsigned]: ...

@final
class Locator:
    def __new__(cls, mesh: Queried) -> Self: ...
    def find(self, queries: Reals, tolerance: float | None, threads: int) -> Unsigned: ...
    def linear(self, values: Reals, queries: Reals, fill: float, threads: int) -> Reals: ...
    def natural(self, values: Reals, queries: Reals, fill: float, threads: int) -> Reals: ...
    def clough_tocher(
        self, values: Reals, gradients: Reals, queries: Reals, fill: float, threads: int
    ) -> Reals: ...
    def gradients(
        self, values: Reals, tolerance: float, most_steps: int, threads: int
    ) -> tuple[Reals, bool]: ...
    def weight_gradients(self, threads: int) -> Reals: ...

@final
class Nearest:
    def __new__(cls, points: Reals) -> Self: ...
    def find(self, queries: Reals, power: float, reach: float, threads: int) -> Unsigned: ...

@type_check_only
class HullArrays(TypedDict):
    vertices: Unsigned
    facets: Unsigned
    neighbours: Unsigned
    equations: Reals
    volume: float
    area: float

@type_check_only
class DualArrays(TypedDict):
    vertices: Reals
    regions: tuple[NDArray[np.uintp], Unsigned]
    ridge_sites: Unsigned
    ridges: tuple[NDArray[np.uintp], Unsigned]

@type_check_only
class TerrainArrays(TypedDict):
    points: Reals
    cells: Unsigned
    neighbours: Unsigned
    edges: Unsigned
    error: float
    classes: list[tuple[int, int]]
    crs: str | None
    warnings: list[str]

@type_check_only
class TilePoints(TypedDict):
    points: Reals
    classes: list[tuple[int, int]]
    crs: str | None
    warnings: list[str]

@type_check_only
class BuiltTile(TypedDict):
    border: Words
    cells: Words
    pixels: Words
    cell_count: int
    extent: list[list[float]]
    duplicates: int
    height_conflicts: int

def read_tile(path: FilePath, classes: list[int], is_terrain: bool) -> TilePoints: ...
def point_files(paths: list[Path]) -> list[Path]: ...
def check_classes(all: dict[int, int], wanted: list[int]) -> list[str]: ...
def footprint(boxes: Reals) -> Reals: ...
def spanning(points: Reals) -> Reals: ...
def tile_sites(points: Reals, first: int, dimension: int) -> Words: ...
def build_tile(sites: Words, others: Reals, painting: RasterSettings | None) -> BuiltTile: ...
def stalls(counts: list[int], dimension: int, capacity: int) -> int: ...
def plan_cuts(sample: Reals, count: int, capacity: int, stalls: int) -> Reals: ...
def tiles_of(cuts: Reals, points: Reals) -> Words: ...
def raster_window(
    painting: RasterSettings, extent: list[list[float]], points: int, max_pixels: int | None
) -> list[list[int]]: ...
def compose(
    painting: RasterSettings, window: list[list[int]], pixels: Words
) -> tuple[NDArray[np.float32], tuple[float, float]]: ...
def convex_hull(points: Reals) -> HullArrays: ...
def lifted(
    points: Reals, is_furthest: bool, max_cells: int | None
) -> tuple[Unsigned, Unsigned, Unsigned]: ...
def circumcentres(points: Reals, cells: Unsigned, threads: int) -> Reals: ...
def dual(points: Reals, cells: Unsigned, neighbours: Unsigned, threads: int) -> DualArrays: ...
def region_volumes(points: Reals, arrays: DualArrays, threads: int) -> Reals: ...
def terrain(
    sources: list[tuple[str, Shapes | list[FilePath], str | None]],
    classes: list[int],
    height_property: str | None,
    max_edge: float | None,
    tolerance: float | None,
    threads: int,
) -> TerrainArrays: ...
def rasterize(
    ground: tuple[Reals, Unsigned, Unsigned, Unsigned],
    cell: float,
    interpolation: str,
    max_pixels: int | None,
    threads: int,
) -> tuple[NDArray[np.float32], tuple[float, float]]: ...
def isolines(
    ground: tuple[Reals, Unsigned, Unsigned, Unsigned], interval: float
) -> list[tuple[float, Reals]]: ...
def save_dem(
    heights: NDArray[np.float32], origin: tuple[float, float], cell: float, crs: str | None, path: FilePath
) -> list[str]: ...
def constrained(
    source: Shapes | list[FilePath],
    crs: str | None,
    algorithm: str,
    crossings: str,
    bounds: Bounds,
    threads: int,
) -> RegionArrays: ...
def axis(
    source: Shapes | list[FilePath],
    crs: str | None,
    tolerance: float,
    prune: float | None,
    centre_line: bool,
    threads: int,
) -> AxisArrays: ...
def cells(
    sites: Reals,
    source: Shapes | list[FilePath],
    crs: str | None,
    walls: bool,
    frame: tuple[float, float, float, float] | None,
    threads: int,
) -> CellArrays: ...
def alpha_shape(points: Reals, radius: float | None, fill_holes: bool, threads: int) -> AlphaArrays: ...
def save_figure(sketch: Sketch, path: FilePath) -> list[str]: ...
def draw_figure(sketch: Sketch) -> str: ...
def checked_crs(text: str) -> str: ...
def common_crs(sources: list[tuple[str, str | None]]) -> tuple[str | None, list[str]]: ...
def reconstruct(recipe: Recipe, name: str, single: bool) -> SolidArrays: ...
def mask(source: FilePath | Voxels | list[Structure], keywords: MaskKeywords) -> LabelArrays: ...
def mesh(source: FilePath | Voxels | list[Structure], keywords: MeshKeywords) -> SmoothMeshArrays: ...
def save_surfaces(surfaces: list[Parts], tolerance: float, path: FilePath) -> Saved: ...
def save_labels(voxels: Voxels, path: FilePath) -> list[str]: ...
def voronoi(sites: Sites, threads: int) -> VoronoiArrays: ...
def polygons(sites: Sites) -> tuple[Reals, list[int]]: ...
def nearest(sites: Sites, queries: Reals) -> Unsigned: ...
def read_points(path: FilePath) -> tuple[Reals, list[str]]: ...
def read_with(path: FilePath) -> list[Path]: ...
def read_structures(
    source: FilePath | Voxels, names: list[str], name_column: str | None
) -> FileStructures: ...
def save(parts: Parts, path: FilePath) -> Saved: ...
def save_diagram(sites: Sites, path: FilePath, crs: str | None) -> list[str]: ...
def draw(parts: Parts) -> str: ...
def draw_diagram(sites: Sites) -> str: ...
def safe_file_name(name: str) -> str: ...
def command(arguments: list[str]) -> int: ...
