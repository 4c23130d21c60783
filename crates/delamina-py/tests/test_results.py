"""Stacks, regions, solids and diagrams; their files, pickles and pictures; and the command."""

import json
import os
import pickle
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import delamina
import meshio
import numpy as np
import pytest
import shapely
from helpers import areas
from scipy import spatial

FLAT = np.random.default_rng(0).random((200, 2))
STACK = np.column_stack([FLAT, np.arange(200) % 4])
FRAME = shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 3, 3)


def canonical(cells):
    return sorted(map(sorted, cells.tolist()))


def area(mesh):
    return areas(mesh).sum()


def command(*words):
    return subprocess.run(
        [Path(sys.executable).with_name("delamina"), *words], capture_output=True, text=True
    )


def test_a_stream_has_the_cells_of_the_mesh():
    for by_slabs, cells in (False, spatial.Delaunay(STACK).simplices), (True, delamina.slabs(STACK).cells):
        chunks = list(delamina.stream(STACK, chunk=100, slabs=by_slabs))
        assert {len(chunk) for chunk in chunks[:-1]} == {100}
        assert canonical(np.vstack(chunks)) == canonical(cells)
    with pytest.raises(ValueError, match="point 1"):
        list(delamina.stream([[0, 0, 0], [0, 0, np.inf]]))


def test_each_slab_is_the_triangulation_of_its_planes():
    mesh = delamina.slabs(STACK)
    assert np.array_equal(mesh.planes, STACK[:, 2])
    members = np.flatnonzero((mesh.planes == 1) | (mesh.planes == 2))
    expected = members[spatial.Delaunay(STACK[members]).simplices]
    assert canonical(mesh.cells[mesh.starts[1] : mesh.starts[2]]) == canonical(expected)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (FRAME, 12),
        (FRAME.exterior.coords, 16),
        (np.array(FRAME.exterior.coords), 16),
        ([FRAME.exterior.coords, [[1, 1], [3, 1], [1, 3]]], 14),
        ([FRAME, shapely.box(0, 0, 1, 1)], 13),
        (
            shapely.GeometryCollection(
                [FRAME, shapely.LineString([(0.5, 0.5), (3.5, 0.5)]), shapely.Point()]
            ),
            12,
        ),
        (shapely.MultiPoint([(0, 0), (2, 0), (0, 2)]), 2),
        (shapely.force_3d(FRAME, 7), 12),
        ([], 0),
    ],
)
def test_constrained_covers_its_source(source, expected):
    assert area(delamina.constrained(source)) == expected


def test_constrained_reports_what_is_wrong():
    bow = [[0, 0], [2, 2], [2, 0], [0, 2]]
    assert delamina.constrained(bow).points[4:].tolist() == [[1, 1]]
    with pytest.raises(ValueError, match="cross"):
        delamina.constrained(bow, crossings="reject")
    with pytest.raises(ValueError, match="feature 1"):
        delamina.constrained([FRAME, {"type": "Polygon"}])
    with pytest.warns(UserWarning, match="without area"):
        delamina.constrained([[0, 0], [1, 1], [2, 2]])


def test_geojson_keeps_the_properties(tmp_path):
    feature = {"type": "Feature", "properties": {"lot": np.int64(7), "gap": np.nan}, "geometry": FRAME}
    delamina.constrained(feature).save(tmp_path / "a.geojson")
    delamina.constrained(tmp_path / "a.geojson").save(tmp_path / "b.geojson")
    features = json.loads((tmp_path / "b.geojson").read_text())["features"]
    assert features[0]["properties"] == {"lot": 7, "gap": None}
    assert shapely.from_geojson((tmp_path / "b.geojson").read_text()).area == 12


def test_solids_from_arrays_and_files(tmp_path, structure_set, column):
    path = structure_set(
        tmp_path / "rs.dcm", {"Tall": column(0, 2, 4), "Thin": column(2), "Mark": [[[1, 1, 1]]]}
    )
    tall, thin, mark = delamina.read_structures(path)
    assert (tall.name, tall.colour, len(tall.rings), mark.skipped) == ("Tall", (1, 0, 9), 3, 1)
    assert [delamina.reconstruct(each).volume for each in (tall, thin, column(0, 1))] == [24, 8, 8]
    assert delamina.reconstruct(path, roi="Thin").volume == 8
    for source, options, words in [
        (path, {}, "roi=.*Tall"),
        (path, {"roi": "Wide"}, "Thin"),
        (column(0), {}, "thickness="),
        ([*column(0), [[0, 0]]], {}, "ring 1"),
    ]:
        with pytest.raises(ValueError, match=words):
            delamina.reconstruct(source, **options)


def test_saved_solids_pass_the_commands_check(tmp_path, column):
    solid = delamina.reconstruct(np.array(column(0, 1, 2)) / 3, cells=True)
    for name in "a.stl", "a.glb", "a.ply":
        solid.save(tmp_path / name)
        assert json.loads(command("check", tmp_path / name, "--json").stdout)["closed"]
    solid.save_cells(tmp_path / "a.vtu")
    assert np.array_equal(meshio.read(tmp_path / "a.vtu").cells_dict["tetra"], solid.cells)
    assert [command("check", tmp_path / "none.ply").returncode, command("unknown").returncode] == [1, 2]


def test_a_path_that_the_system_refuses_raises_its_error(tmp_path):
    for read in delamina.reconstruct, delamina.read_structures, delamina.constrained:
        with pytest.raises(FileNotFoundError, match="absent"):
            read(tmp_path / "absent.csv")
        with pytest.raises(IsADirectoryError):
            read(tmp_path)
        (tmp_path / "bad.csv").write_text("x,y,z\n1,2,three\n")
        with pytest.raises(ValueError, match="three"):
            read(tmp_path / "bad.csv")
    for result in delamina.Delaunay(FLAT), delamina.voronoi(FLAT):
        with pytest.raises(FileNotFoundError, match="no folder"):
            result.save(tmp_path / "absent" / "a.npz")


def test_voronoi(tmp_path):
    diagram = delamina.voronoi(FLAT, box=(0, 0, 1, 1))
    assert np.allclose(sorted(diagram.vertices.tolist()), sorted(spatial.Voronoi(FLAT).vertices.tolist()))
    cells = [shapely.Polygon(corners) for corners in diagram.polygons]
    assert shapely.contains_xy(cells, *FLAT.T).all()
    assert np.isclose(shapely.area(cells).sum(), 1)
    queries = np.random.default_rng(1).random((50, 2))
    assert np.array_equal(diagram.nearest(queries), spatial.KDTree(FLAT).query(queries)[1])
    diagram.save(tmp_path / "v.npz")
    assert np.array_equal(np.load(tmp_path / "v.npz")["vertices"], diagram.vertices)
    assert delamina.voronoi([[0, 2], [-3, 5], [3, 5]], metric="half-plane").vertices.tolist() == [[0, 4]]
    with pytest.raises(ValueError, match=" 1"):
        delamina.voronoi([[0, 0], [1, 0]], metric="disk")


def test_results_survive_a_pickle_and_save_the_same_file(tmp_path, column):
    results = [delamina.Delaunay(STACK), delamina.slabs(STACK), delamina.constrained(FRAME)]
    for result in [*results, delamina.voronoi(FLAT), delamina.reconstruct(column(0, 1))]:
        assert type(result).__module__ == "delamina"
        result.save(tmp_path / "a.npz")
        pickle.loads(pickle.dumps(result)).save(tmp_path / "b.npz")
        assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()
    with pytest.raises(ValueError, match="stl"):
        results[0].save(tmp_path / "a.stl")


def test_results_in_the_plane_draw_themselves():
    for result in delamina.Delaunay(FLAT), delamina.constrained(FRAME), delamina.voronoi(FLAT):
        assert ElementTree.fromstring(result._repr_svg_()).findall(".//{*}path")
    assert delamina.Delaunay(STACK)._repr_svg_() is None


@pytest.mark.parametrize(
    "page",
    [
        "crates/delamina-py/README.md",
        "README.md",
        "docs/editing.md",
        "docs/interpolation.md",
        "docs/python.md",
        "docs/terrain.md",
        "docs/tiles.md",
        "docs/quality.md",
        "docs/shapes.md",
    ],
)
def test_the_manuals_examples_run(page, tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[3] / page).read_text(), re.DOTALL)
    assert examples
    for example in examples:
        (tmp_path / "example.py").write_text(example)
        subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True, timeout=200)


@pytest.mark.parametrize(
    "page",
    [
        "docs/tutorials/from-scipy.md",
        "docs/tutorials/from-triangle.md",
        "docs/tutorials/organ.md",
        "docs/tutorials/quality-mesh.md",
        "docs/tutorials/terrain.md",
    ],
)
def test_a_tutorial_runs_from_top_to_bottom_and_draws_its_pictures(page, tmp_path):
    root = Path(__file__).parents[3]
    text = (root / page).read_text()
    shutil.copytree(root / "docs/samples", tmp_path / "docs/samples")
    for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
        for line in block.splitlines():
            subprocess.run([sys.executable, "-m", *shlex.split(line)], cwd=tmp_path, check=True, timeout=200)

    script = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    assert script
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=200)
    for picture in re.findall(r"figures/(\w+\.png)", text):
        assert (tmp_path / picture).exists()
        if "REDRAW" in os.environ:
            shutil.copy(tmp_path / picture, root / "docs/figures")


def test_a_stream_starts_at_its_observer():
    for queries in "auto", "paper":
        cells = np.vstack(list(delamina.stream(STACK, observer=STACK[17], queries=queries)))
        assert 17 in cells[0]
        assert canonical(cells) == canonical(spatial.Delaunay(STACK).simplices)
    with pytest.raises(ValueError, match="paper"):
        list(delamina.stream(STACK, queries="other"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_stream_raises_after_a_fork_and_goes_on_in_its_own_process():
    chunks = delamina.stream(STACK, chunk=10)
    first = next(chunks)
    child = os.fork()
    if child == 0:
        # A child that hangs is killed, and then has another status.
        signal.alarm(30)
        status = 1
        try:
            list(chunks)
        except RuntimeError as error:
            status = 0 if "forked" in str(error) else 1
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0
    assert len(first) + sum(map(len, chunks)) == sum(map(len, delamina.stream(STACK)))
