"""The editable triangulation, and regions within regions."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import delamina
import numpy as np
import pytest
import shapely


def triangles(points, cells):
    return {frozenset(map(tuple, points[cell, :2].tolist())) for cell in cells}


def square(low, high):
    return [[low, low], [high, low], [high, high], [low, high]]


def test_edits_give_the_triangles_of_a_fresh_build_and_report_each_face():
    random = np.random.default_rng(0)
    mesh, keys = delamina.Editable.from_points(random.random((50, 2)))
    keys = list(keys)
    faces = set(mesh.to_arrays().faces.tolist())
    for step in range(300):
        if step % 3 == 0:
            keys.append(mesh.insert(random.random(2).astype(np.float32)))
        elif step % 3 == 1:
            mesh.move(keys[random.integers(len(keys))], random.random(2))
        else:
            mesh.remove(keys.pop(random.integers(len(keys))))
        faces = faces - set(mesh.changes.removed_faces) | set(mesh.changes.made_faces)
    arrays = mesh.to_arrays()
    assert faces == set(arrays.faces.tolist()) and set(keys) == set(arrays.vertices.tolist())
    fresh = delamina.Delaunay(arrays.points)
    assert triangles(arrays.points, arrays.cells) == triangles(arrays.points, fresh.simplices)
    for face, cell, beyond in zip(arrays.faces, arrays.cells, arrays.neighbours, strict=True):
        assert mesh.corners(face) == arrays.vertices[cell].tolist()
        assert mesh.neighbours(face) == [None if other < 0 else arrays.faces[other] for other in beyond]


def test_constraints_and_queries():
    mesh, (a, b, c, d) = delamina.Editable.from_points(square(0, 4), crossings="split")
    rising = mesh.add_constraint(a, c)
    assert not mesh.sees([3, 1], [1, 3]) and mesh.sees([3, 1], [3, 2])
    assert [step.kind for step in mesh.trace([3, 1], [1, 3])] == ["face", "across", "face"]
    assert (mesh.locate([1, 1]).kind, mesh.locate([9, 9])) == ("edge", ("outside", []))
    assert mesh.nearest([3, 1]) == b
    assert mesh.conflicts([3, 1]) == mesh.locate([3, 1]).keys == mesh.star(b)

    falling = mesh.add_constraint(b, d)
    (middle,) = mesh.changes.added_vertices
    assert (mesh.point(middle), mesh.chain(rising)) == ((2, 2), [a, middle, c])
    assert mesh.edge_constraints(middle, d) == [falling] and set(mesh.adjacent(middle)) == set(mesh.hull())
    mesh.remove_constraint(falling)
    assert (mesh.changes.removed_vertices, mesh.constraints(), len(mesh)) == ([middle], [rising], 4)


def test_a_refused_edit_names_the_culprit_and_changes_nothing():
    mesh, (a, b, c, d) = delamina.Editable.from_points(square(0, 4))
    wall = mesh.add_constraint(a, c)
    gone = mesh.insert([9, 9])
    mesh.remove(gone)
    before = pickle.dumps(mesh)
    for edit, kind, words in [
        (lambda: mesh.add_constraint(b, d), ValueError, f"cross constraint {wall}"),
        (lambda: mesh.move(b, [0, 4]), ValueError, f"vertex {d} is there"),
        (lambda: mesh.insert([0, np.nan]), ValueError, "not finite"),
        (lambda: mesh.insert([1, 2, 3]), ValueError, "x and y"),
        (lambda: mesh.remove(gone), KeyError, f"no vertex {gone}"),
        (lambda: mesh.star(gone), KeyError, f"no vertex {gone}"),
        (lambda: mesh.remove(1), KeyError, "1 is not a key"),
    ]:
        with pytest.raises(kind, match=words):
            edit()
        assert pickle.dumps(mesh) == before


def test_a_pickle_keeps_the_keys_and_a_file_passes_the_check(tmp_path):
    mesh, keys = delamina.Editable.from_points([[0, 0], [9, 0], [5, 1], [5, -0.1]])
    wall = mesh.add_constraint(keys[0], keys[1])
    stored = Path(__file__).with_name("stored") / "editable-1.pickle"
    for copy in pickle.loads(pickle.dumps(mesh)), pickle.loads(stored.read_bytes()):
        assert copy.chain(wall) == keys[:2].tolist() and copy.point(keys[3]) == (5, -0.1)
    mesh.save(tmp_path / "mesh.npz")
    command = [sys.executable, "-m", "delamina", "check", tmp_path / "mesh.npz", "--json"]
    assert json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["cells"] == 2
    assert mesh._repr_svg_().startswith("<svg")


def test_a_hierarchy_triangulates_only_what_has_changed():
    spots = np.random.default_rng(1).random((300, 2)) * 3 + 3
    nest = delamina.Hierarchy()
    field = nest.insert(square(0, 9))
    pond = nest.insert(square(3, 6), within=field)
    assert (nest.triangulate(), nest.parent(pond), len(nest.mesh(field).cells)) == ([field, pond], field, 8)
    for step in range(4):
        spots[step] = [4, 4 + step / 4]
        shapes = [shapely.Polygon(square(3, 6)), shapely.MultiPoint(spots)]
        nest.replace(pond, shapes)
        assert nest.triangulate() == ([field, pond] if step == 0 else [pond])
        mesh = nest.mesh(pond)
        fresh = delamina.constrained(shapes)
        assert np.array_equal(mesh.points, fresh.points)
        assert triangles(mesh.points, mesh.cells) == triangles(fresh.points, fresh.cells)
    nest.remove(pond)
    assert (len(nest.mesh(field).cells), nest.keys()) == (2, [field])
    with pytest.raises(KeyError, match="no region"):
        nest.insert(square(4, 5), within=pond)


def test_a_hierarchy_carries_heights_and_names_the_region_that_fails():
    nest = delamina.Hierarchy(crossings="reject")
    slope = nest.insert([[0, 0, 1], [1, 0, 2], [0, 1, 3]])
    assert nest.mesh(slope).points[:, 2].tolist() == [1, 2, 3]
    bow_tie = nest.insert([[0, 0], [2, 2], [2, 0], [0, 2]])
    with pytest.raises(ValueError, match=f"region {bow_tie}: .* cross"):
        nest.mesh(bow_tie)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize(
    "call",
    [
        "Delaunay(points, threads=1)",
        "voronoi(points, threads=1)",
        "constrained(points, segments=[[0, 1]], threads=1)",
        "Editable.from_points(points, threads=1)",
    ],
)
def test_lack_of_memory_in_the_plane_is_an_error(call):
    script = f"""
import resource, numpy, delamina
points = numpy.random.default_rng(0).random((4_000_000, 2))
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (400 << 20),) * 2)
try:
    delamina.{call}
except MemoryError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "fit in memory" in run.stdout, run.stderr
