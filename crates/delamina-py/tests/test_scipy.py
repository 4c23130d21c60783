"""`Delaunay` beside SciPy's, attribute by attribute."""

import itertools
import math

import delamina
import numpy as np
import pytest
from scipy import spatial


@pytest.fixture(scope="module", params=[2, 3, 4])
def pair(request):
    points = np.random.default_rng(request.param).random((300, request.param))
    return delamina.Delaunay(points), spatial.Delaunay(points)


def as_sets(rows):
    return [frozenset(row) for row in rows.tolist()]


def test_shapes_types_and_plain_values(pair):
    ours, theirs = pair
    for name in [
        "points",
        "simplices",
        "neighbors",
        "convex_hull",
        "coplanar",
        "transform",
        "vertex_to_simplex",
    ]:
        a = getattr(ours, name)
        b = getattr(theirs, name)
        assert (a.shape, a.dtype) == (b.shape, b.dtype), name
    for name in ["points", "ndim", "npoints", "nsimplex", "min_bound", "max_bound", "furthest_site"]:
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name


def test_simplices_and_neighbors(pair):
    def opposites(mesh):
        cells = [*as_sets(mesh.simplices), None]
        rows = zip(cells, mesh.simplices.tolist(), mesh.neighbors.tolist(), strict=False)
        return {(cell, v): cells[n] for cell, *row in rows for v, n in zip(*row, strict=True)}

    assert opposites(pair[0]) == opposites(pair[1])


def test_convex_hull(pair):
    assert set(as_sets(pair[0].convex_hull)) == set(as_sets(pair[1].convex_hull))


def test_vertex_to_simplex(pair):
    mesh = pair[0]
    assert (mesh.simplices[mesh.vertex_to_simplex] == np.arange(mesh.npoints)[:, None]).any(axis=1).all()


def test_vertex_neighbor_vertices(pair):
    (starts, ours), (their_starts, theirs) = (mesh.vertex_neighbor_vertices for mesh in pair)
    assert (starts.dtype, ours.dtype) == (their_starts.dtype, theirs.dtype)
    assert np.array_equal(starts, their_starts)
    assert all(set(ours[a:b]) == set(theirs[a:b]) for a, b in itertools.pairwise(starts))


def test_find_simplex_and_transform(pair):
    d = pair[0].ndim
    queries = np.random.default_rng(9).random((20, 25, d)) * 1.2 - 0.1
    queries[0, 0] = np.nan
    queries[1, 1] = queries[2, 2]

    def weights(mesh):
        found = mesh.find_simplex(queries)
        assert (found.shape, found.dtype) == ((20, 25), np.int32)
        maps = mesh.transform[found]
        inside = found >= 0
        first = np.einsum("...ij,...j", maps[..., :d, :], queries - maps[..., d, :])
        all_weights = np.concatenate([first, 1 - first.sum(axis=-1, keepdims=True)], axis=-1)[inside]
        corners = mesh.simplices[found[inside]]
        return inside, np.sort(corners), np.take_along_axis(all_weights, corners.argsort(), 1)

    ours, theirs = map(weights, pair)
    assert 0 < ours[0].sum() < 499
    assert np.array_equal(ours[0], theirs[0])
    assert np.array_equal(ours[1], theirs[1])
    assert np.allclose(ours[2], theirs[2])
    assert pair[0].find_simplex([0.5] * d).shape == pair[1].find_simplex([0.5] * d).shape


def test_coplanar_lists_the_duplicates():
    points = [[0, 0], [0, 1], [1, 0], [1, 1.5], [1, 1.5]]
    ours = delamina.Delaunay(points)
    theirs = spatial.Delaunay(points)
    assert np.array_equal(ours.coplanar[:, ::2], theirs.coplanar[:, ::2])
    assert 3 in ours.simplices[ours.coplanar[0, 1]]
    assert ours.vertex_to_simplex[4] == ours.coplanar[0, 1]


@pytest.mark.parametrize("d", [2, 3, 4])
def test_grids_have_no_flat_simplex(d):
    points = np.array(list(itertools.product(range(4), repeat=d)))
    mesh = delamina.Delaunay(points)
    corners = points[mesh.simplices]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]).round()
    assert volumes.min() >= 1
    assert volumes.sum() == 3**d * math.factorial(d)
    assert (mesh.find_simplex(points) >= 0).all()
    beyond = [np.nextafter(3, 4)] + [1] * (d - 1)
    assert mesh.find_simplex(beyond) >= 0
    assert mesh.find_simplex(beyond, tol=0) == -1
