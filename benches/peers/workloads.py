"""The named inputs. Each generator takes about how many points to make, and is seeded."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Polygons = list[list[Points]]


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    size: int
    make: Callable[[int], Points | Polygons]
    algorithms: tuple[str, ...] = ("auto",)


def seeded(seed: int = 1) -> np.random.Generator:
    return np.random.default_rng(seed)


def at_height(xy: Points, z: float) -> Points:
    return np.column_stack([xy, np.full(len(xy), z)])


def polar(radius: Points | float, angle: Points) -> Points:
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def layers(n: int, k: int, gap: float) -> Points:
    """Uniform points of the unit square, dealt to k parallel planes."""
    rng = seeded()
    return np.vstack([at_height(rng.random((n // k, 2)), i * gap) for i in range(k)])


def wedge(n: int) -> Points:
    """The planes z = x/4 and z = y/8 - x/2, which cross inside the data. No coordinate is rounded."""
    rng = seeded()
    p, q = (rng.integers(-(2**40), 2**40, (n // 2, 2)) / 2**41 for _ in range(2))
    return np.vstack([np.column_stack([p, p[:, 0] / 4]), np.column_stack([q, q[:, 1] / 8 - q[:, 0] / 2])])


def skew(n: int) -> Points:
    """Two skew segments: about n²/4 tetrahedra."""
    s, t = seeded().uniform(-1, 1, (2, n // 2))
    zero = np.zeros(n // 2)
    return np.vstack([np.column_stack([s, zero, zero - 2]), np.column_stack([zero, t, zero + 2])])


def trap(n: int) -> Points:
    """`skew` and one point between: under 5n tetrahedra, yet quadratic if that point is inserted late."""
    return np.vstack([skew(n), [[0.001, 0.002, 0.003]]])


def grid(n: int) -> Points:
    side = np.arange(math.isqrt(n)) * 0.5
    return np.stack(np.meshgrid(side, side), -1).reshape(-1, 2)


def voxels(n: int) -> Points:
    """An anisotropic lattice: every cell is cospherical."""
    return np.vstack([at_height(grid(n // 20), i * 2.5) for i in range(20)])


def contours(k: int, each: int) -> list[Points]:
    """One smooth, wobbling closed contour on each of k planes."""
    rng = seeded()
    slices = []
    for i in range(k):
        z = (i + 0.5) / k * 2 - 1
        a = (np.arange(each) + rng.random(each) * 0.5) * 2 * np.pi / each
        r = np.sqrt(1 - z * z) * (1 + 0.2 * np.sin(3 * a + 4 * z) + 0.05 * np.sin(11 * a - 9 * z))
        slices.append(at_height(polar(r, a), z))
    return slices


def slabs_side_by_side(stack: Points) -> Points:
    """All the slabs of a stack along z, tiled on one pair of planes, so that one call makes them all."""
    heights = np.unique(stack[:, 2])
    if len(heights) < 2:
        raise ValueError("slabs need points at two heights or more")
    gap = float(np.median(np.diff(heights)))
    columns = math.isqrt(len(heights))
    # A power of two keeps contours that were drawn on pixels as degenerate as they are.
    tile = 2.0 ** math.ceil(math.log2(np.ptp(stack[:, :2], axis=0).max()))
    tiles = []
    for slab in range(len(heights) - 1):
        corner = tile * np.array(divmod(slab, columns))
        for top in 0, 1:
            tiles.append(at_height(stack[stack[:, 2] == heights[slab + top], :2] + corner, top * gap))
    return np.vstack(tiles)


def clusters(n: int) -> Points:
    rng = seeded()
    which = rng.integers(0, 100, n)
    centres = rng.random((100, 2))
    offsets = rng.normal(size=(n, 2))
    points: Points = centres[which] + offsets * (10 ** rng.uniform(-5, -2, 100))[which, None]
    return points


def blob(rng: np.random.Generator, centre: tuple[float, float], radius: float, n: int) -> Points:
    a = (np.arange(n) + rng.random(n) * 0.9) * 2 * np.pi / n
    r = radius * (1 + 0.1 * np.sin(5 * a + rng.random() * 6) + rng.random(n) * 6 / n)
    return polar(r, a) + centre


def blobs(n: int, each: int) -> list[Points]:
    rng = seeded()
    side = math.isqrt(n // each)
    return [blob(rng, (x, y), 0.35, each) for x in range(side) for y in range(side)]


def sieve(n: int) -> Polygons:
    """One polygon with a hole for every 100 points."""
    side = math.isqrt(n // 100)
    return [[blob(seeded(2), (side / 2, side / 2), side, 100 * side), *blobs(n, 100)]]


def comb(n: int) -> Polygons:
    """Long edges that pass between two dense rows of points: every one crosses many Delaunay edges."""
    rng = seeded()
    m = n // 4
    teeth = np.column_stack([np.tile([0.0, 1.0], m), np.arange(2 * m) * 0.01 / m])
    teeth += rng.random(teeth.shape) * [1e-3, 1e-3 / m]
    x = np.linspace(1.1, -0.1, m)
    top = np.column_stack([x, 0.021 + rng.random(m) * 1e-6])
    bottom = np.column_stack([x, -0.001 - rng.random(m) * 1e-6])
    back = [[1.0, 0.0205], [-0.05, 0.0205], [-0.05, 0.0]]
    return [[np.vstack([top, bottom[::-1]]), np.vstack([teeth, back])]]


MILLION = 10**6
ALSO_SHELLED = ("auto", "shelling")
WORKLOADS = [
    Workload("pair", "Two parallel planes", MILLION, lambda n: layers(n, 2, 0.01)),
    Workload("wedge", "Two planes that cross", MILLION, wedge),
    Workload("pair-contours", "Two dense contours", 40_000, lambda n: np.vstack(contours(22, n // 2)[8:10])),
    Workload("skew", "Two skew lines", 4000, skew),
    Workload("trap", "Skew lines and one point", 10_000, trap),
    Workload("layers-8", "8 layers", MILLION, lambda n: layers(n, 8, 0.02), ALSO_SHELLED),
    Workload("layers-100", "100 layers", MILLION, lambda n: layers(n, 100, 0.01), ALSO_SHELLED),
    Workload("organ", "200 smooth contours", 500_000, lambda n: np.vstack(contours(200, n // 200))),
    Workload("voxels", "A lattice", 450_000, voxels),
    Workload("cloud", "A uniform cloud", MILLION, lambda n: seeded().random((n, 3))),
    Workload("2d-uniform", "Uniform, in the plane", MILLION, lambda n: seeded().random((n, 2))),
    Workload("2d-clusters", "Clusters, in the plane", MILLION, clusters),
    Workload("2d-grid", "A grid, in the plane", MILLION, grid),
    Workload(
        "2d-circle", "A circle, in the plane", MILLION, lambda n: polar(1, seeded().random(n) * 2 * np.pi)
    ),
    Workload("sieve", "A polygon full of holes", MILLION, sieve),
    Workload("islands", "Many small polygons", 1_024_000, lambda n: [[ring] for ring in blobs(n, 40)]),
    Workload("comb", "A comb-shaped polygon", 100_000, comb),
]
