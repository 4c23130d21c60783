"""What may be passed, and how bad input and Ctrl-C end."""

import multiprocessing
import subprocess
import sys
from fractions import Fraction

import delamina
import numpy as np
import pytest

POINTS = np.random.default_rng(0).integers(0, 100, (40, 3))
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def unaligned(points):
    return np.frombuffer(b"." + points.astype(float).tobytes(), offset=1).reshape(points.shape)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        unaligned,
        lambda p: np.asfortranarray(p, float),
        lambda p: np.repeat(p.astype(float), 2, axis=1)[:, ::2],
        lambda p: [[Fraction(x) for x in row] for row in p.tolist()],
        *(
            lambda p, kind=kind: p.astype(kind)
            for kind in ["u1", ">i4", "u8", "f2", "f4", ">f8", np.longdouble]
        ),
    ],
)
def test_any_layout_gives_the_same_mesh(convert):
    assert np.array_equal(delamina.Delaunay(convert(POINTS)).simplices, delamina.Delaunay(POINTS).simplices)


@pytest.mark.parametrize(
    ("points", "options", "words"),
    [
        ([*SQUARE, [np.nan, 0]], {}, "point 4"),
        ([*SQUARE, [0, 2**53 + 1]], {}, r"points\[4, 1\]"),
        ([*SQUARE, [0, Fraction(1, 3)]], {}, r"points\[4, 1\]"),
        ([*SQUARE, [0]], {}, "real numbers"),
        (np.array(SQUARE) * 1j, {}, "complex"),
        ([["1", "2"]], {}, "real numbers"),
        (np.ma.masked_equal(SQUARE, 1), {}, "masked"),
        ([1, 2, 3], {}, r"shape \(3,\)"),
        (np.eye(11), {}, "2 to 10"),
        ([], {}, "span only"),
        ([[0, 0], [1, 1], [2, 2]], {}, "span only 1 of 2"),
        (SQUARE, {"algorithm": "fast"}, "one of auto"),
        (SQUARE, {"threads": 0}, "threads"),
        (SQUARE, {"snap": 1.0}, "three coordinates"),
        (SQUARE, {"incremental": True, "snap": 1}, "neither planes nor snap"),
        (POINTS, {"algorithm": "two-planes"}, "two planes"),
        (POINTS, {"planes": [0, 1]}, "2 labels for 40"),
        (POINTS, {"planes": [0] * 40}, r"point \d+"),
        (POINTS, {"snap": -1.0}, "snap"),
        (POINTS, {"max_cells": 5}, "more than 5"),
    ],
)
def test_bad_input_names_the_culprit(points, options, words):
    with pytest.raises(ValueError, match=words):
        delamina.Delaunay(points, **options)


def test_snapping_moves_a_copy_onto_the_planes():
    flat = np.random.default_rng(1).random((60, 2))
    labels = np.arange(60) % 2
    points = np.column_stack([flat, flat @ [0.3, 0.7] + labels])
    given = points.copy()
    mesh = delamina.Delaunay(points, planes=np.array(["low", "high"])[labels], snap=1e-6)
    assert mesh.algorithm == "two-planes"
    assert 0 < np.abs(mesh.points - points).max() < 1e-6
    assert np.array_equal(points, given)


def test_results_are_not_copied():
    cells = delamina.Delaunay(POINTS).simplices
    while isinstance(cells, np.ndarray):
        assert not cells.flags.owndata
        cells = cells.base


def test_a_changed_mesh_is_an_error():
    for name, value in ("simplices", 10**6), ("neighbors", 0), ("points", np.nan):
        mesh = delamina.Delaunay(POINTS)
        getattr(mesh, name)[:] = value
        with pytest.raises(ValueError, match="changed"):
            mesh.find_simplex(POINTS)


def count_cells():
    return delamina.Delaunay(POINTS, threads=2).nsimplex


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_child_can_work():
    expected = count_cells()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_cells).get(60) == expected


LONG_WORK = """
import os, signal, threading, time
import numpy as np, delamina
t = np.arange(10**6, dtype=float)
skew = np.vstack([np.column_stack([t, 0 * t, 0 * t]), np.column_stack([0 * t, t, 0 * t + 1])])
def interrupt():  # This runs only if the GIL is released.
    while len(os.listdir("/proc/self/task")) <= idle:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
idle = len(os.listdir("/proc/self/task")) + 1
threading.Thread(target=interrupt).start()
try:
    next(delamina.stream(skew, chunk=10**12))
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) >= idle:
        time.sleep(0.01)
    print("stopped", delamina.Delaunay([[0, 0], [1, 0], [0, 1]]).nsimplex)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_ctrl_c_ends_work_that_would_take_hours():
    done = subprocess.run([sys.executable, "-c", LONG_WORK], capture_output=True, text=True, timeout=60)
    assert done.stdout == "stopped 1\n", done.stderr
