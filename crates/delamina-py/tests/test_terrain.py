"""Terrain, with GDAL reading what we write and writing what we read."""

import json
import warnings

import delamina
import laspy
import numpy as np
import pytest
import rasterio
import rasterio.warp
import shapely
from rasterio.crs import CRS
from scipy import interpolate

HEIGHTS = np.random.default_rng(0).integers(-40, 90, (37, 45))
NORTH_UP = rasterio.Affine(2, 0, 1000, 0, -2, 5000)


def hills(x, y):
    return 10 * np.sin(x / 20) * np.cos(y / 15)


def survey(count=4000):
    places = np.random.default_rng(count).random((count, 2)) * 100
    return np.column_stack([places, hills(*places.T)])


def write_raster(path, heights=HEIGHTS, transform=NORTH_UP, dtype="float32", **options):
    rows, columns = heights.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, dtype=dtype, transform=transform, **options
    ) as out:
        out.write(heights.astype(dtype), 1)
    return path


def pixels(path):
    """x, y and the height of each valid pixel, according to GDAL."""
    with rasterio.open(path) as raster:
        values = raster.read(1, masked=True)
        rows, columns = np.nonzero(~np.ma.getmaskarray(values))
        heights = values[rows, columns] * raster.scales[0] + raster.offsets[0]
        return np.column_stack([*rasterio.transform.xy(raster.transform, rows, columns), heights])


@pytest.mark.parametrize(
    "options",
    [
        {"dtype": "int16", "nodata": 7, "compress": "lzw", "predictor": 2},
        {
            "dtype": "float32",
            "compress": "deflate",
            "predictor": 3,
            "tiled": True,
            "blockxsize": 16,
            "blockysize": 16,
        },
        {"dtype": "float64", "bigtiff": "yes", "endianness": "big", "blockysize": 5},
        {"dtype": "uint8", "heights": HEIGHTS + 40, "compress": "packbits"},
        {"transform": rasterio.Affine(1.9, 0.6, 1000, 0.6, -1.9, 5000)},
        {"transform": rasterio.Affine(1, 0, 5, 0, 3, 9)},
        {"heights": np.where(HEIGHTS == 7, np.finfo("f4").min, HEIGHTS), "nodata": np.finfo("f4").min},
        {"heights": np.where(HEIGHTS == 7, np.nan, HEIGHTS), "nodata": np.nan},
        {"heights": np.where(np.arange(45) < 16, -99, HEIGHTS), "nodata": -99, "sparse_ok": True}
        | {"tiled": True, "blockxsize": 16, "blockysize": 16},
    ],
)
def test_rasters_are_read_as_gdal_reads_them(tmp_path, options):
    path = write_raster(tmp_path / "a.tif", **options)
    assert np.allclose(delamina.terrain(path).points, pixels(path), rtol=0, atol=1e-9)


def test_pixels_as_points_and_scaled_heights(tmp_path):
    path = write_raster(tmp_path / "a.tif", dtype="int16", crs="EPSG:25832")
    with rasterio.open(path, "r+") as raster:
        raster.update_tags(AREA_OR_POINT="Point")
        raster.scales = [0.1]
        raster.offsets = [300]
    assert np.allclose(delamina.terrain(path).points, pixels(path), rtol=0, atol=1e-9)


PLACE = "+lat_0=40 +lon_0=11 +x_0=3000 +y_0=-200"
SYSTEMS = [
    "EPSG:25832",
    "EPSG:4326",
    "EPSG:2994",
    "EPSG:25832+7837",
    "EPSG:7415",
    "ESRI:54009",
    "+proj=utm +zone=25 +south +ellps=GRS80 +towgs84=1,2,3",
    "+proj=longlat +ellps=intl",
    "+proj=merc +lat_ts=30 +lon_0=11 +datum=WGS84",
    f"+proj=lcc +lat_1=43 +lat_2=45.5 {PLACE} +datum=NAD83 +units=us-ft",
    f"+proj=lcc +lat_1=40 +k_0=0.999 {PLACE} +ellps=bessel +units=ft",
    f"+proj=aea +lat_1=43 +lat_2=45.5 {PLACE} +datum=WGS84",
    "+proj=stere +lat_0=90 +lat_ts=71 +lon_0=-39 +datum=WGS84",
    *(f"+proj={name} {PLACE} +datum=WGS84" for name in ["laea", "aeqd", "cass", "poly", "eqc +lat_ts=20"]),
    *(f"+proj={name} +k=0.99 {PLACE} +R=6371000" for name in ["tmerc", "sterea", "stere"]),
]


def is_same(found, expected):
    """Whether both put a point in one place, and agree on the system of heights."""
    places = [rasterio.warp.transform(crs, "EPSG:4326", [12.0], [34.0]) for crs in (found, expected)]
    heights = ["VERT" in crs.to_wkt() for crs in (found, expected)]
    return np.allclose(*places, rtol=0, atol=1e-9) and heights[0] == heights[1]


@pytest.mark.parametrize("text", SYSTEMS)
def test_gdal_finds_the_coordinate_system(tmp_path, text):
    crs = CRS.from_user_input(text)
    sources = [delamina.terrain(write_raster(tmp_path / "in.tif", crs=crs))]
    sources += [
        delamina.terrain(survey(9), crs=crs.to_wkt(version=kind)) for kind in ("WKT1_GDAL", "WKT2_2019")
    ]
    for ground in sources:
        ground.dem(5).save(tmp_path / "out.tif")
        with rasterio.open(tmp_path / "out.tif") as written:
            assert is_same(written.crs, crs), ground.crs
        assert is_same(CRS.from_user_input(delamina.terrain(tmp_path / "out.tif").crs), crs)


def test_a_raster_has_scipys_heights_and_gdals_no_data(tmp_path):
    points = survey(500)
    for depth in 0, 9999:
        dem = delamina.terrain(points - [0, 0, depth]).dem(0.7)
        dem.save(tmp_path / "out.tif")
        written = pixels(tmp_path / "out.tif")
        assert len(written) == np.isfinite(dem.heights).sum() < dem.heights.size
        expected = interpolate.griddata(points[:, :2], points[:, 2] - depth, written[:, :2])
        assert np.allclose(written[:, 2], expected, rtol=1e-7, atol=1e-6)
    with pytest.raises(ValueError, match=r"would have \d+ by \d+ pixels"):
        delamina.terrain(points).dem(1e-3)
    with pytest.warns(UserWarning, match="ESRI:102003 is not written"):
        delamina.terrain(points, crs="ESRI:102003").dem(5).save(tmp_path / "out.tif")


@pytest.mark.parametrize(("point_format", "version"), [(1, "1.2"), (6, "1.4")])
def test_classes_are_chosen(tmp_path, point_format, version):
    cloud = laspy.create(point_format=point_format, file_version=version)
    cloud.xyz = survey(300)
    cloud.classification = np.resize([2, 5, 2], 300)
    cloud.synthetic = np.resize([0, 1], 300)
    cloud.write(path := tmp_path / "a.las")
    ground = delamina.terrain(path, classes=[2])
    assert ground.classes == {2: 200}
    assert np.allclose(ground.points, cloud.xyz[cloud.classification == 2])
    with pytest.warns(UserWarning, match=r"200 of the 300 LiDAR points are ground.*classes=\[2\]"):
        assert delamina.terrain(path).classes == {2: 200, 5: 100}
    with pytest.raises(ValueError, match="200 of class 2, 100 of class 5"):
        delamina.terrain(path, classes=[9])


def test_outlines_follow_the_ground_and_breaklines_cut_it():
    west = shapely.Polygon([(5, 5), (40, 8), (55, 90), (9, 95)])
    east = shapely.Polygon([(40, 8), (95, 50), (55, 90)])
    ditch = shapely.LineString([(20, 30, -30), (30, 60, -30)])
    with pytest.warns(UserWarning, match="outside every region"):
        ground = delamina.terrain(survey(), [west, east], ditch, tolerance=0.2)
    triangles = shapely.polygons(ground.points[ground.cells][..., :2])
    assert shapely.area(triangles).sum() == pytest.approx(west.area + east.area)
    heights = delamina.interpolate.LinearNDInterpolator(ground, ground.points[:, 2])
    assert heights(25, 45) == pytest.approx(-30)
    border = np.linspace([40, 8], [55, 90], 200)
    assert np.abs(heights(border) - hills(*border.T)).max() < 0.3


def test_isolines_of_whole_heights_are_simple_and_apart(tmp_path):
    lines = delamina.terrain(write_raster(tmp_path / "a.tif", HEIGHTS // 30, crs="EPSG:25832")).isolines(1)
    lines.save(tmp_path / "lines.geojson")
    features = json.loads((tmp_path / "lines.geojson").read_text())["features"]
    assert [feature["properties"]["height"] for feature in features] == lines.heights.tolist()
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert len(shapes) > 100
    assert shapely.is_simple(shapes).all()
    assert shapely.STRtree(shapes).query(shapes, "intersects").shape[1] == len(shapes)


def test_what_is_no_terrain_is_refused(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        bare = write_raster(tmp_path / "bare.tif", transform=None)
    with rasterio.open(tmp_path / "rgb.tif", "w", "GTiff", 4, 4, 3, dtype="uint8", transform=NORTH_UP):
        pass
    with rasterio.open(write_raster(tmp_path / "masked.tif"), "r+") as raster:
        raster.write_mask(HEIGHTS > 0)
    for sources, words in [
        ([tmp_path / "masked.tif"], "has a mask"),
        ([write_raster(tmp_path / "zstd.tif", compress="zstd")], "compressed by ZSTD"),
        ([bare], "where its pixels are"),
        ([tmp_path / "rgb.tif"], "3 bands"),
        ([shapely.box(0, 0, 1, 1)], "needs points with heights"),
        ([survey(2)], "no area"),
        ([survey(), shapely.box(200, 200, 201, 201)], "has no height"),
    ]:
        with pytest.raises(ValueError, match=words):
            delamina.terrain(*sources)


def test_heights_come_from_a_property(tmp_path):
    shapes = [(shapely.LineString([(0, y), (9, y)]), y / 2) for y in (0, 4)] + [(shapely.Point(4, 8), "7.5")]
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": {"ELEV": z}}
        for shape, z in shapes
    ]
    contours = {"type": "FeatureCollection", "features": features}
    (tmp_path / "a.geojson").write_text(json.dumps(contours))
    for source in contours, tmp_path / "a.geojson":
        ground = delamina.terrain([[4, 1, -1]], source, height_property="ELEV")
        assert ground.points[:, 2].tolist() == [-1, 0, 0, 2, 2, 7.5]
        with pytest.raises(ValueError, match="height_property"):
            delamina.terrain(source)
        with pytest.raises(ValueError, match='no feature has the property "Z"'):
            delamina.terrain(source, height_property="Z")


def test_an_outline_beyond_the_survey_gets_one_warning():
    with pytest.warns(UserWarning, match="got the nearest") as caught:
        ground = delamina.terrain(survey(200), shapely.box(-50, -50, 150, 150))
    assert len(caught) == 1
    assert np.isfinite(ground.dem(10).heights).all()
