"""Jobs on a real cluster of two worker processes."""

import json
import os
import shutil
import signal
from functools import partial
from pathlib import Path

import delamina
import numpy as np
import pytest
import shapely
from dask.base import tokenize
from delamina import dask
from helpers import FAULTS


@pytest.fixture
def planes(tmp_path):
    """Files of lattice points, which are full of ties and duplicates."""
    random = np.random.default_rng(0)
    paths = [tmp_path / f"{z}.npy" for z in range(12)]
    for z, path in enumerate(paths):
        np.save(path, np.column_stack([random.integers(0, 12, (80 + z, 2)), np.full(80 + z, z)]))
    return paths


def assert_equals_one_process(report, planes):
    def opposites(mesh):
        cells = [*map(frozenset, mesh.cells.tolist()), None]
        rows = zip(cells, mesh.cells.tolist(), mesh.neighbours.tolist(), strict=False)
        return {(cell, v): cells[n] for cell, *row in rows for v, n in zip(*row, strict=True)}

    joined = dask.join_stack(report)
    whole = delamina.slabs(np.vstack([np.load(path) for path in planes]))
    assert np.array_equal(joined.points, whole.points)
    assert np.array_equal(joined.planes, whole.planes)
    assert joined.starts == whole.starts
    assert opposites(joined) == opposites(whole)


def test_a_stack_joins_exactly_and_resumes(client, planes, tmp_path):
    def run():
        report = dask.stack(planes, tmp_path / "out", slabs_per_run=3, client=client)
        assert_equals_one_process(report, planes)
        return [piece.skipped for piece in report.pieces]

    assert run() == [False] * 4
    assert run() == [True] * 4
    np.save(planes[3], np.load(planes[3])[:50])
    (tmp_path / "out/run-000009.npz").unlink()
    assert run() == [False, False, True, False]


def test_a_worker_is_killed_midway(client, planes, tmp_path):
    grave = tmp_path / "killed"

    def load_and_die_once():
        if not grave.exists():
            grave.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return np.load(planes[7])

    report = dask.stack([*planes[:7], load_and_die_once, *planes[8:]], tmp_path / "out", slabs_per_run=2)
    assert int(grave.read_text()) not in [os.getpid(), *client.run(os.getpid).values()]
    assert_equals_one_process(report, planes)


def test_planes_out_of_order_are_an_error(client, planes, tmp_path):
    with pytest.warns(UserWarning, match="planes 2 to 4 are not"):
        report = dask.stack([planes[z] for z in (0, 1, 2, 4, 3)], tmp_path / "out", slabs_per_run=2)
    with pytest.raises(ValueError, match="run-000002"):
        dask.join_stack(report)


def test_regions_join_exactly(client, tmp_path):
    lots = [shapely.box(x, 0, x + 4, 4) - shapely.Point(x + 2, 2).buffer(1) for x in range(0, 24, 4)]
    (tmp_path / "first.wkt").write_text(shapely.to_wkt(lots[0], rounding_precision=-1))
    partitions = [tmp_path / "first.wkt", partial(list, lots[1:3]), partial(list, lots[3:])]
    joined = dask.join_regions(dask.regions(partitions, tmp_path / "out"))
    whole = delamina.constrained(lots)
    for name in "regions", "depths", "features", "neighbours":
        assert np.array_equal(getattr(joined, name), getattr(whole, name)), name
    for name in "cells", "edges", "edge_sources":
        assert np.allclose(joined.points[getattr(joined, name)], whole.points[getattr(whole, name)]), name


def test_a_cohort_warns_and_its_records_remember(client, tmp_path, structure_set, column):
    structures = {
        "Body": column(*range(12)),
        "Spots": column(0, 1, 2, 9, 10),
        "Line": [[[0, 0, z], [1, 0, z], [2, 0, z]] for z in (0, 1)],
    }
    path = structure_set(tmp_path / "rs.dcm", structures)
    for is_second in False, True:
        with pytest.warns(UserWarning) as caught:
            report = dask.cohort([path], tmp_path / "out", roi=["spots", "L*", "Liver"])
        assert [str(warning.message) for warning in caught] == report.warnings
        assert (report.pieces[0].skipped, report.errors) == (is_second, [])
        for words in "max_gap=7", "'Line'", "Liver":
            assert any(words in warning for warning in report.warnings), words
        assert [(each["name"], each["parts"]) for each in report.pieces[0].facts["structures"]] == [
            ("Spots", 2)
        ]


def test_a_record_of_version_1_holds_with_a_warning(client, tmp_path, structure_set, column):
    path = structure_set(tmp_path / "rs.dcm", {"A": column(0, 1)})
    name = dask.cohort([path], tmp_path / "out").pieces[0].name
    options = dict(caps="half", extension="stl", max_gap=None, roi=None, snap=None, thickness=None)
    state = str(path), path.stat().st_size, path.stat().st_mtime_ns
    record = {
        "token": tokenize(delamina.__version__, list(options.items()), [state]),
        "files": {f"{name}/A.stl": (tmp_path / "out" / name / "A.stl").stat().st_size},
        "facts": {"source": str(path), "structures": [{"name": "A", "volume": 7}]},
    }
    (tmp_path / "out" / f"{name}.done.json").write_text(json.dumps(record))
    with pytest.warns(UserWarning, match=f"remove {name}.done.json"):
        (piece,) = dask.cohort([path], tmp_path / "out").pieces
    assert (piece.skipped, piece.facts) == (True, record["facts"])


def test_a_cohort_goes_on_past_a_bad_file(client, tmp_path, structure_set, column):
    files = [
        structure_set(tmp_path / p / "rs.dcm", {"a/b": column(0, 1), "A/B": column(0, 1, 2)}) for p in "xy"
    ]
    files.insert(1, tmp_path / "bad.dcm")
    files[1].write_bytes(files[0].read_bytes()[:-30])
    for is_second in False, True:
        with pytest.warns(UserWarning, match="bad.dcm"):
            report = dask.cohort(files, tmp_path / "out")
        assert [piece.skipped for piece in report.pieces] == [is_second, False, is_second]
        assert [each["volume"] for each in report.pieces[2].facts["structures"]] == [8, 12]
    assert len({str(path).lower() for path in (tmp_path / "out").glob("*/*.stl")}) == 4


@pytest.fixture
def shapefile(tmp_path):
    """Two polygons, in files that may be changed."""
    for file in FAULTS.glob("shp-edited-record-gap.*"):
        shutil.copy(file, tmp_path / f"map{file.suffix}")
    return tmp_path / "map.shp"


@pytest.mark.parametrize("extension", [".dbf", ".prj", ".cpg", ".shx"])
def test_a_change_beside_a_shapefile_is_noticed(client, shapefile, tmp_path, extension):
    def is_skipped():
        return dask.regions([shapefile], tmp_path / "out").pieces[0].skipped

    assert [is_skipped(), is_skipped()] == [False, True]
    os.utime(shapefile.with_suffix(extension), (0, 0))
    assert [is_skipped(), is_skipped()] == [False, True]


@pytest.mark.parametrize(("format", "ending"), [("ele", ".node"), ("ele", ".neigh"), ("npz", ".json")])
def test_any_missing_output_is_made_again(client, tmp_path, format, ending):
    def run():
        return dask.regions([partial(list, [shapely.box(0, 0, 1, 1)])], tmp_path, format=format).pieces[0]

    (lost,) = (file for file in run().files if file.suffix == ending)
    assert run().skipped
    lost.unlink()
    assert not run().skipped
    assert lost.exists()


def test_only_a_job_s_own_stale_files_are_removed(client, tmp_path):
    partitions = [partial(list, [shapely.box(x, 0, x + 1, 1)]) for x in range(3)]
    dask.regions(partitions, tmp_path)
    theirs = {"notes.txt", "part-000002.qgz", "part-000007.npz"}
    for name in theirs:
        (tmp_path / name).write_text("mine")
    dask.regions(partitions[:1], tmp_path, format="vtu")
    assert {path.name for path in tmp_path.iterdir()} == {"part-000000.vtu", "part-000000.done.json", *theirs}


def test_runs_of_another_length_replace_the_old(client, planes, tmp_path):
    for length in 3, 6:
        report = dask.stack(planes, tmp_path / "out", slabs_per_run=length)
    assert set((tmp_path / "out").glob("*.npz")) == {piece.files[0] for piece in report.pieces}
    assert_equals_one_process(report, planes)


def test_a_structure_that_is_gone_loses_its_surface(client, tmp_path, structure_set, column):
    for names in "AB", "A":
        path = structure_set(tmp_path / "rs.dcm", {name: column(0, 1) for name in names})
        dask.cohort(str(path), tmp_path / "out")
        assert sorted(file.stem for file in (tmp_path / "out").glob("*/*.stl")) == list(names)


def test_one_path_is_one_file(client, shapefile, planes, tmp_path):
    (piece,) = dask.regions(str(shapefile), tmp_path / "out").pieces
    assert piece.facts["polygons"] == 2
    with pytest.raises(ValueError, match="two planes or more"):
        dask.stack(str(planes[0]), tmp_path / "out")


def test_a_url_is_refused(client, shapefile, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.iterdir())
    for folder in "memory://bucket/out", Path("memory://bucket/out"):
        with pytest.raises(ValueError, match="is a URL"):
            dask.regions([shapefile], folder)
    assert set(tmp_path.iterdir()) == before


def test_partitions_are_joined_only_in_one_coordinate_system(client, tmp_path):
    def join(*codes):
        paths = [tmp_path / f"{at}-{code}.wkt" for at, code in enumerate(codes)]
        for path, code in zip(paths, codes, strict=True):
            path.write_text(f"SRID={code};{shapely.box(0, 0, 1, 1).wkt}")
        return dask.join_regions(dask.regions(paths, tmp_path / "out"))

    assert join(2056, 2056).crs == "EPSG:2056"
    with pytest.raises(ValueError, match=r"2056.*25832"):
        join(2056, 25832)


def test_a_cohort_can_be_meshed(client, tmp_path, structure_set, column):
    labels = np.zeros((9, 9, 9), np.uint8)
    labels[2:7, 2:7, 2:7] = 4
    delamina.LabelMap(labels, np.eye(4), names={4: "Column"}).save(image := tmp_path / "labels.seg.nrrd")
    files = [structure_set(tmp_path / "rs.dcm", {"Column": column(0, 1, 2)}), image]

    def run(size):
        with pytest.warns(UserWarning, match="Liver"):
            options = {"roi": ["Column", "Liver"], "mesh": {"size": size}, "solid": "npz"}
            return dask.cohort(files, tmp_path / "out", **options)

    assert [[piece.skipped for piece in run(size).pieces] for size in (1, 1, 2)] == [
        [False, False],
        [True, True],
        [False, False],
    ]
    for piece, volume, material in zip(run(2).pieces, (12, 125), (1, 4), strict=True):
        assert ([file.name for file in piece.files], piece.errors) == (["Column.stl", "solid.npz"], [])
        assert piece.facts["structures"][0]["volume"] == pytest.approx(volume, rel=0.02)
        assert set(np.load(piece.files[1])["materials"]) == {material}
    with pytest.raises(ValueError, match="no keyword 'sise'"):
        dask.cohort(files, tmp_path / "out", mesh={"sise": 1})
