"""One triangulation and one raster from tiles, on a real cluster of two worker processes."""

import os
import signal
from functools import partial

import dask.array
import delamina
import laspy
import numpy as np
import pytest
import rasterio
import rasterio.merge
from delamina.dask import delaunay, join_delaunay, join_terrain, terrain
from distributed import WorkerPlugin


def canonical(cells):
    return np.unique(np.sort(cells), axis=0)


def assert_is_the_whole(report, points, dimension=None):
    joined = join_delaunay(report)
    whole = delamina.Delaunay(points[:, :dimension])
    assert np.array_equal(joined.points, points)
    assert len(joined.cells) == report.pieces[-1].facts["cells"] == whole.nsimplex
    assert np.array_equal(canonical(joined.cells), canonical(whole.simplices))
    assert report.pieces[-1].facts["duplicates"] == len(points) - len(np.unique(whole.points, axis=0))


def strips(dimension, count=5, seed=0):
    """Lattice points, full of ties and duplicates, in strips that overlap."""
    side = {2: 90, 3: 20}[dimension]
    points = np.random.default_rng(seed).integers(0, side, (7000, dimension)).astype(float)
    starts = np.arange(count) * side / count
    return [points[(points[:, 0] >= start - 1) & (points[:, 0] < start + side / count)] for start in starts]


@pytest.mark.parametrize(("dimension", "max_points"), [(2, 10**6), (2, 500), (3, 3500)])
def test_files_and_functions_give_the_whole(client, tmp_path, dimension, max_points):
    tiles = strips(dimension)
    line = np.full((9, dimension), 200.0)
    line[:, 0] = np.arange(9)
    tiles += [np.empty((0, dimension)), line]
    np.save(tmp_path / "first.npy", tiles[0])
    sources = [tmp_path / "first.npy", *(partial(np.array, tile) for tile in tiles[1:])]
    report = delaunay(sources, tmp_path / "out", max_points=max_points)
    assert_is_the_whole(report, np.vstack(tiles))
    assert (len(report.pieces[-1].facts["rounds"]) > 2) == (max_points < 10**6)


def test_a_stack_in_columns_has_a_thin_border(client, tmp_path):
    random = np.random.default_rng(0)
    points = np.column_stack([random.random((12_000, 2)), random.integers(0, 3, 12_000) * 5])
    tiles = [points[(3 * points[:, 0]).astype(int) == column] for column in range(3)]
    report = delaunay(tiles, tmp_path)
    assert_is_the_whole(report, np.vstack(tiles))
    assert report.pieces[-1].facts["rounds"][1] < 4000


def test_the_blocks_of_a_dask_array_are_computed_once(client, tmp_path):
    def note(block):
        with (tmp_path / "computed").open("a") as log:
            log.write("x")
        return block

    # Each block is spread over the whole square, so all of it is border.
    points = np.random.default_rng(0).random((6000, 2))
    array = dask.array.from_array(points, chunks=(1500, 1)).map_blocks(note, meta=np.empty((0, 0)))
    for is_repeated in False, True:
        report = delaunay(array, tmp_path / "out", max_points=2000)
        assert_is_the_whole(report, points)
        assert {piece.skipped for piece in report.pieces} == {is_repeated}
        assert (tmp_path / "computed").read_text() == "x" * 8


def test_a_second_run_redoes_only_what_changed(client, tmp_path):
    (tmp_path / "in").mkdir()
    tiles = strips(2)
    for number, tile in enumerate(tiles):
        np.save(tmp_path / f"in/{number}.npy", tile)

    def redone(max_points=10**6):
        report = delaunay(tmp_path / "in", tmp_path / "out", max_points=max_points)
        assert_is_the_whole(report, np.vstack(tiles))
        listed = {file for piece in report.pieces for file in piece.files}
        assert {path for path in (tmp_path / "out").iterdir() if path.suffix != ".json"} == listed
        return [piece.name for piece in report.pieces[:-1] if not piece.skipped]

    assert "cuts-000002" in redone(max_points=500)
    assert redone() == ["boxes-000002", "round2-000000"]
    assert redone() == []
    tiles[2] = tiles[2][::-1]
    np.save(tmp_path / "in/2.npy", tiles[2])
    assert redone() == ["input-000002", "round1-000002", "round2-000000"]
    for source, folder in ("in", "in"), ("out/input-000001.points.npy", "out"):
        with pytest.raises(ValueError, match="choose another folder"):
            delaunay(tmp_path / source, tmp_path / folder)


def test_a_report_is_joined_only_with_its_own_files(client, tmp_path):
    report = delaunay(strips(2), tmp_path)
    with pytest.raises(ValueError, match=r"the report that delamina\.dask\.terrain returned"):
        join_terrain(report)
    delaunay(strips(2, seed=1), tmp_path)
    with pytest.raises(ValueError, match="has changed since this report"):
        join_delaunay(report)
    with pytest.raises(ValueError, match="at least 500"):
        delaunay(strips(2), tmp_path, max_points=1)


def test_a_piece_that_fails_ends_the_job_and_keeps_the_others(client, tmp_path):
    good = partial(np.array, strips(2)[0])
    with pytest.warns(UserWarning, match="input-000001: ValueError: point 1 of the tile is not finite"):
        report = delaunay([good, partial(np.array, [[0, 0], [1, np.nan]])], tmp_path)
    with pytest.raises(ValueError, match="cannot be joined"):
        join_delaunay(report)
    assert delaunay([good], tmp_path).pieces[0].skipped


def test_tiles_that_make_no_triangulation_are_refused(client, tmp_path):
    angles = np.arange(3000) * 2 * np.pi / 3000
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    level = np.column_stack([circle, np.ones(3000)])
    for tiles, words in [
        ([], "no points"),
        ([circle, level], "tile 1 have 3 coordinates"),
        ([level[:9], level[9:]], "span only 2 of 3 dimensions; xy=True"),
        (np.split(circle, 2), "no progress can be made: 3000 points"),
    ]:
        with pytest.raises(ValueError, match=words):
            delaunay(tiles, tmp_path, max_points=2000)
    with pytest.warns(UserWarning, match="differ only in height: 3"):
        report = delaunay([level, level[:3] * [1, 1, 2]], tmp_path, xy=True)
    assert_is_the_whole(report, np.vstack([level, level[:3] * [1, 1, 2]]), 2)


@pytest.fixture
def survey(tmp_path):
    """Hills with a lake and some trees, as one LAS file and as nine that overlap."""
    random = np.random.default_rng(0)
    x, y = random.random((2, 20_000)) * [[300], [200]]
    x, y = (each[np.hypot(x - 100, y - 70) > 25] for each in (x, y))
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.offsets = [5e5, 5e6, 0]
    header.scales = [0.01] * 3
    header.vlrs.append(laspy.vlrs.known.WktCoordinateSystemVlr(rasterio.CRS.from_epsg(25832).to_wkt()))
    cloud = laspy.LasData(header)
    cloud.x = x + 5e5
    cloud.y = y + 5e6
    cloud.z = 100 + 9 * np.sin(x / 20) * np.cos(y / 30)
    cloud.classification = np.where(random.random(len(x)) < 0.8, 2, 5)
    cloud.write(tmp_path / "whole.las")
    (tmp_path / "tiles").mkdir()
    for row, column in np.ndindex(3, 3):
        is_within = (abs(x - 100 * column - 50) < 52) & (abs(y - 67 * row - 33) < 36)
        laspy.LasData(header, cloud.points[is_within]).write(tmp_path / f"tiles/{row}{column}.las")
    return tmp_path


@pytest.mark.parametrize(("cell", "max_edge"), [(1, None), (0.125, 8)])
def test_nine_files_give_the_raster_of_the_whole(client, survey, cell, max_edge):
    whole = delamina.terrain(survey / "whole.las", classes=[2], max_edge=max_edge).dem(cell)
    report = terrain(survey / "tiles", survey / "out", cell, classes=[2], max_edge=max_edge, max_points=2500)
    joined = join_terrain(report)
    assert np.array_equal(joined.heights, whole.heights, equal_nan=True)
    assert (joined.origin, joined.cell, joined.crs) == (whole.origin, whole.cell, whole.crs)

    blocks = sorted((survey / "out").glob("raster-*.tif"))
    assert len(blocks) == (1 if cell == 1 else 2)
    mosaic, transform = rasterio.merge.merge(blocks, masked=True)
    assert np.array_equal(mosaic[0].filled(np.nan), whole.heights, equal_nan=True)
    assert (transform.c, transform.f) == whole.origin
    with rasterio.open(blocks[0]) as block:
        assert block.crs.to_epsg() == 25832


def test_a_terrain_refuses_what_it_cannot_do(client, survey):
    for keywords, words in [
        ({"cell": 0}, "cell must be a length"),
        ({"cell": 1e-3}, "limit is 100000000"),
        ({"cell": 1, "classes": [9]}, "no point is of a class"),
        ({"cell": 1, "max_edge": 1e-3}, "every triangle"),
    ]:
        with pytest.raises(ValueError, match=words):
            terrain(survey / "tiles", survey / "out", **keywords)
    (survey / "ridge.wkt").write_text("LINESTRING Z (0 0 1, 5 5 1)")
    with pytest.warns(UserWarning, match="breaklines"):
        assert terrain([survey / "ridge.wkt"], survey / "out", 1).errors


@pytest.mark.parametrize("stage", ["input", "round1", "sorted2", "round2"])
def test_a_worker_is_killed_halfway_through_a_file(client, survey, stage):
    grave = survey / "killed"

    class Killer(WorkerPlugin):
        def setup(self, worker):
            self.save = save = np.save

            def save_or_die(path, array):
                if path.name.startswith(f"{stage}-000001") and not grave.exists():
                    grave.write_text(str(os.getpid()))
                    path.write_bytes(b"\x93NUMPY")
                    os.kill(os.getpid(), signal.SIGKILL)
                save(path, array)

            np.save = save_or_die

        def teardown(self, worker):
            np.save = self.save

    client.register_plugin(Killer(), name="killer")
    try:
        report = terrain(survey / "tiles", survey / "out", 1, classes=[2], max_points=2500)
        client.wait_for_workers(2)
    finally:
        client.unregister_worker_plugin("killer")
    assert int(grave.read_text()) not in [os.getpid(), *client.run(os.getpid).values()]
    whole = delamina.terrain(survey / "whole.las", classes=[2]).dem(1)
    assert np.array_equal(join_terrain(report).heights, whole.heights, equal_nan=True)
