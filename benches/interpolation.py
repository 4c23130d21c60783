"""Interpolation, location, hulls and diagrams beside SciPy's: `python benches/interpolation.py [FILTER]`.

Ours is the best of three runs on all cores. SciPy runs once if that takes over a second.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import delamina
import numpy as np
from scipy import interpolate, spatial

Call = Callable[[], object]


def seconds(call: Call, patience: float) -> float:
    times: list[float] = []
    while len(times) < 3 and sum(times) < patience:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def cloud(count: int, dimension: int) -> Any:
    return np.random.default_rng(count).random((count, dimension))


def grid(side: int, dimension: int) -> tuple[Any, ...]:
    return tuple(np.meshgrid(*[np.linspace(0, 1, side)] * dimension, indexing="ij"))


def cases() -> Iterator[tuple[str, Callable[[Any, Any], Call]]]:
    """The name of each case, and what makes its call from a spatial module and one of interpolators."""

    def gridded(count: int, side: int, dimension: int, method: str, _: Any, module: Any) -> Call:
        points = cloud(count, dimension)
        return partial(module.griddata, points, np.sin(9 * points).sum(axis=1), grid(side, dimension), method)

    def located(count: int, queries: Callable[[], Any], module: Any, _: Any) -> Call:
        xi = queries()
        mesh = module.Delaunay(cloud(count, xi.shape[-1]))
        mesh.find_simplex(xi.reshape(-1, xi.shape[-1])[:9])  # Each prepares its mesh on the first call.
        return partial(mesh.find_simplex, xi)

    def built(name: str, count: int, dimension: int, module: Any, _: Any) -> Call:
        def call(points: Any) -> object:
            result = getattr(module, name)(points)
            return (result.regions, result.ridge_vertices) if name == "Voronoi" else result

        return partial(call, cloud(count, dimension))

    for method in "linear", "cubic", "nearest":
        yield f"griddata, {method}, 1,000,000 points to 2000²", partial(gridded, 10**6, 2000, 2, method)
    for method in "linear", "nearest":
        yield f"griddata, {method}, 200,000 points to 100³", partial(gridded, 200_000, 100, 3, method)
    for count, side, dimension in (1000, 2000, 2), (10**6, 2000, 2), (1000, 100, 3), (200_000, 100, 3):
        queries = partial(lambda *shape: np.stack(grid(*shape), axis=-1), side, dimension)
        name = f"find_simplex, {count:,} points, grid of {side}{'²³'[dimension - 2]}"
        yield name, partial(located, count, queries)
    yield (
        "find_simplex, 100,000 points, 200,000 at random",
        partial(located, 10**5, partial(cloud, 200_000, 2)),
    )
    for name, count in ("ConvexHull", 10**6), ("Voronoi", 10**5):
        for dimension in 2, 3:
            yield f"{name}, {count:,} points in {dimension}D", partial(built, name, count, dimension)


if __name__ == "__main__":
    print("| Case | Ours, s | SciPy, s | Speed |\n|---|--:|--:|--:|")
    for title, make in cases():
        if "".join(sys.argv[1:]) in title:
            ours = seconds(make(delamina, delamina.interpolate), np.inf)
            theirs = seconds(make(spatial, interpolate), 1)
            print(f"| {title} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.1f} |", flush=True)
