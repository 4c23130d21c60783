"""The interpolators beside SciPy's, and where SciPy's fail."""

import pickle
import subprocess
import sys

import delamina
import numpy as np
import pytest
import shapely
from delamina import interpolate as ours
from scipy import interpolate as theirs
from scipy import spatial, stats

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.parametrize(
    ("method", "d"),
    [("cubic", 1), ("cubic", 2), *((method, d) for method in ("linear", "nearest") for d in range(1, 7))],
)
def test_griddata_gives_scipys_values(method, d, rescale):
    random = np.random.default_rng(d)
    stretch = np.arange(1, d + 1)
    points = random.random((60, d)) * stretch
    values = random.random((60, 2, 3)) + 1j * random.random((60, 2, 3))
    queries = (random.normal(0.5, 0.25, (50, 30, d)) * stretch).squeeze()
    found, expected = (
        module.griddata(points, values, queries, method, -7, rescale) for module in (ours, theirs)
    )
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    assert (found == -7).any() == (method != "nearest")
    assert np.allclose(found, expected, rtol=0, atol=1e-5 if method == "cubic" else 1e-10)


@pytest.mark.parametrize("shift", [0, 5e6])
@pytest.mark.parametrize(("d", "side"), [(2, 32), (3, 10)])
def test_a_turned_grid_keeps_its_data(d, side, shift):
    for seed in range(4):
        plain = np.indices([side] * d).reshape(d, -1).T
        points = plain @ stats.special_ortho_group.rvs(d, random_state=seed) + shift
        values = RANDOM.random(len(points))
        for method in ["linear", "nearest", "cubic", "natural"][: 4 if d == 2 else 2]:
            assert np.array_equal(ours.griddata(points, values, points, method), values), method

        mesh = delamina.Delaunay(points)
        found = mesh.find_simplex(points)
        maps = mesh.transform[found]
        first = np.einsum("nij,nj->ni", maps[:, :d], points - maps[:, d])
        weights = np.column_stack([first, 1 - first.sum(axis=1)])
        assert np.allclose((weights * values[mesh.simplices[found]]).sum(axis=1), values, rtol=0, atol=1e-12)


def test_find_simplex_honours_tol():
    points = RANDOM.random((50, 2))
    queries = RANDOM.random((3000, 2)) * 1.4 - 0.2
    mesh = delamina.Delaunay(points)
    first = np.einsum("tij,ntj->nti", mesh.transform[:, :2], queries[:, None] - mesh.transform[:, 2])
    least = np.minimum(first.min(axis=2), 1 - first.sum(axis=2))
    for tol in 0, 0.01, 0.3, 2:
        found = mesh.find_simplex(queries, tol=tol)
        assert np.array_equal(found >= 0, least.max(axis=1) >= -tol)
        assert (least[found >= 0, found[found >= 0]] >= -tol).all()


@pytest.mark.parametrize("d", [2, 3])
def test_scipys_triangulation_of_a_grid_is_taken(d):
    points = np.indices([5] * d).reshape(d, -1).T.astype(float)
    queries = np.vstack([points, RANDOM.integers(0, 9, (300, d)) / 2, RANDOM.random((300, d)) * 4])
    found = ours.LinearNDInterpolator(spatial.Delaunay(points), points.sum(axis=1))(queries)
    assert np.allclose(found, queries.sum(axis=1))


@pytest.mark.parametrize("kind", [name for name in ours.__all__ if name.endswith("Interpolator")])
def test_values_can_be_replaced_and_all_can_be_pickled(kind):
    points = RANDOM.random((40, 2))
    interpolator = getattr(ours, kind)(points, np.zeros(40))
    assert interpolator(points).max() == 0
    interpolator.values = np.arange(40.0).reshape(interpolator.values.shape)
    assert np.array_equal(pickle.loads(pickle.dumps(interpolator))(points), np.arange(40))
    assert np.isnan(interpolator([np.nan, 0.5])).all()
    assert interpolator(np.empty((0, 2))).shape == (0,)


@pytest.mark.parametrize("kind", [ours.LinearNDInterpolator, ours.NaturalNeighbor2DInterpolator])
def test_a_constrained_mesh_keeps_its_holes_and_creases(kind):
    yard = shapely.box(0, 0, 10, 10) - shapely.box(1, 1, 3, 3)
    spots = shapely.MultiPoint(RANDOM.random((80, 2)) * 6 + 3.5)
    mesh = delamina.constrained([yard, shapely.LineString([(5, 0), (5, 10)]), spots])
    queries = RANDOM.random((2000, 2)) * 12 - 1
    expected = np.where(shapely.contains_xy(yard, queries), np.abs(queries[:, 0] - 5), np.nan)
    assert np.allclose(kind(mesh, np.abs(mesh.points[:, 0] - 5))(queries), expected, equal_nan=True)


@pytest.mark.parametrize("p", [1, 2, 3.5, np.inf])
def test_nearest_takes_a_norm_and_a_bound(p):
    points = RANDOM.random((200, 3))
    queries = RANDOM.random((2000, 3))
    found, expected = (
        module.NearestNDInterpolator(points, np.arange(200))(queries, p=p, distance_upper_bound=0.1)
        for module in (ours, theirs)
    )
    assert np.array_equal(found, expected, equal_nan=True)


def test_bad_input_is_named():
    points = RANDOM.random((9, 3))
    for arguments, words in [
        ((points, np.zeros(8), points), "number of values"),
        ((points, np.zeros(9), points[:, :2]), "number of dimensions"),
        ((points, np.zeros(9), points, "cubic"), "in the plane"),
        ((points, np.zeros(9), points, "quintic"), "quintic"),
        ((points * [1, 1, 0], np.zeros(9), points), "span only 2"),
        ((np.vstack([points, [np.nan] * 3]), np.zeros(10), points, "nearest"), "point 9"),
    ]:
        with pytest.raises(ValueError, match=words):
            ours.griddata(*arguments)
    with pytest.warns(ours.GradientEstimationWarning):
        ours.CloughTocher2DInterpolator(points[:, :2], points[:, 2], maxiter=1)


def test_no_other_library_is_imported():
    script = (
        "import sys, delamina;"
        "delamina.interpolate.griddata([[0, 0], [1, 0], [0, 1]], [1, 2, 3], [0.2, 0.2], 'cubic');"
        "assert not {'scipy', 'matplotlib', 'meshio'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
