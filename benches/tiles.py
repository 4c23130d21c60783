"""Tiles beside the whole, and on one and two workers of Dask: `python benches/tiles.py DELAMINA`.

It needs Linux, a release wheel with Dask, and 10 GB of temporary disk.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import delamina.dask
import numpy as np
import psutil
from distributed import Client, LocalCluster

RUNS = 3
# For each dimension: the points, the limit in bytes, and the tiles along each axis for Dask.
CASES = {2: (20_000_000, 300_000_000, 4), 3: (5_000_000, 400_000_000, 2)}


def command(arguments: list[str | Path], limit: int = resource.RLIM_INFINITY) -> tuple[float, int, list[int]]:
    """The seconds, the peak of resident bytes and the rounds of a run whose address space is limited."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.argv[1], "delaunay", *arguments, "--json"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        assert status == 0 and process.stdout is not None
        return seconds, usage.ru_maxrss * 1024, json.load(process.stdout).get("rounds", [])


def sorted_cells(cells: np.ndarray) -> np.ndarray:
    cells = np.sort(cells)
    return cells[np.lexsort(cells.T)]


def on_one_machine(folder: Path, limit: int) -> None:
    whole = []
    tiled = []
    for _ in range(RUNS):
        for old in folder.glob("*.npz"):
            old.unlink()
        whole.append(command([folder / "points.npy", "-o", folder / "whole.npz"]))
        tiled.append(command([folder / "points.npy", "-o", folder / "tiled.npz", f"--memory={limit}"], limit))
    for name, (seconds, peak, rounds) in ("whole", min(whole)), ("tiles", min(tiled)):
        ratio = seconds / min(whole)[0]
        print(f"  {name}: {seconds:.2f} s, {ratio:.2f} of the whole, {peak / 1e6:.0f} MB {rounds}")


def on_workers(folder: Path, workers: int) -> delamina.dask.Report:
    runs = []
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster),
    ):
        for _ in range(RUNS):
            shutil.rmtree(folder / "out", ignore_errors=True)
            sent = psutil.net_io_counters(pernic=True)["lo"].bytes_sent
            start = time.perf_counter()
            report = delamina.dask.delaunay(folder / "tiles", folder / "out")
            seconds = time.perf_counter() - start
            runs.append((seconds, psutil.net_io_counters(pernic=True)["lo"].bytes_sent - sent))
    seconds, messages = min(runs)
    sizes = {
        kind: sum(path.stat().st_size for pattern in patterns for path in (folder / "out").glob(pattern))
        for kind, patterns in {
            "points": ["*.points.npy"],
            "cells": ["*.cells.npy"],
            "borders": ["*.border.npy", "sorted*.npy"],
        }.items()
    }
    moved = ", ".join(
        f"{kind} {size / 1e6:.1f} MB" for kind, size in (sizes | {"messages": messages}).items()
    )
    print(f"  {workers} workers: {seconds:.2f} s; {moved} {report.pieces[-1].facts['rounds']}")
    return report


def save_input(folder: Path, dimension: int, count: int, side: int) -> None:
    """Uniform points in random order, and the same as a grid of tiles."""
    points = np.random.default_rng(dimension).random((count, dimension))
    np.save(folder / "points.npy", points)
    tile_of = np.ravel_multi_index(tuple((points * side).astype(int).T), (side,) * dimension)
    (folder / "tiles").mkdir()
    for tile in range(side**dimension):
        np.save(folder / f"tiles/{tile:02}.npy", points[tile_of == tile])
    np.save(folder / "order.npy", np.argsort(tile_of, kind="stable"))


def main(folder: Path, dimension: int) -> None:
    count, limit, side = CASES[dimension]
    print(f"{count} points in {dimension} dimensions")
    save_input(folder, dimension, count, side)
    on_one_machine(folder, limit)
    on_workers(folder, 1)
    joined = delamina.dask.join_delaunay(on_workers(folder, 2))

    expected = sorted_cells(np.load(folder / "whole.npz")["cells"])
    assert np.array_equal(sorted_cells(np.load(folder / "tiled.npz")["cells"]), expected)
    assert np.array_equal(sorted_cells(np.load(folder / "order.npy")[joined.cells]), expected)
    print(f"  all have the same {len(expected)} cells")


if __name__ == "__main__":
    for dimension in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch), dimension)
