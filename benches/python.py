"""Python beside the native command and SciPy, on one thread: `python benches/python.py DELAMINA`."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import delamina
import numpy as np
from scipy import spatial

COUNT = 1_000_000
RUNS = 5


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    result = call()
    end = time.perf_counter()
    del result
    return end - start


def native(path: Path) -> float:
    line = [sys.argv[1], "delaunay", str(path), "--neighbours", "--threads", "1", "--json"]
    return float(json.loads(subprocess.check_output(line))["seconds"]["compute"])


def main(folder: Path) -> None:
    for dimension in 2, 3:
        points = np.random.default_rng(dimension).random((COUNT, dimension))
        np.save(path := folder / "points.npy", points)
        runs = [(seconds(partial(delamina.Delaunay, points, threads=1)), native(path)) for _ in range(RUNS)]
        python, rust = np.min(runs, axis=0)
        scipy = seconds(partial(spatial.Delaunay, points))
        over = python / rust - 1
        ratio = scipy / python
        print(f"{dimension}D: {python:.3f} s, {over:+.1%} over Rust, {ratio:.1f} times SciPy")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
