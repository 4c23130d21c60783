//! The steps of a triangulation by tiles, which `delamina.dask` spreads over a cluster.
//!
//! Sites and pixels travel as rows of 64-bit words, so that NumPy can sort and store them without
//! knowing what they hold.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::path::PathBuf;

use delamina::Control;
use delamina::terrain::{Canvas, Pixel, Raster, Terrain};
use delamina::tiles::{Cuts, Footprint, Piece, Site, TileError};
use delamina_clouds::{Conflicts, Ground};
use delamina_io::{Selection, Spelling};
use geom_predicates::Span;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows};
use crate::errors::{build_error, file_error, value_error};
use crate::map_source::declared_crs;
use crate::worker;

#[derive(IntoPyObject)]
pub(crate) struct TilePoints {
    points: Rows<f64>,
    classes: Vec<(u8, usize)>,
    crs: Option<String>,
    warnings: Vec<String>,
}

/// The points of a file, of these `classes` if there are any. For a terrain, lines and polygons are
/// refused.
#[pyfunction]
pub(crate) fn read_tile(
    py: Python<'_>,
    path: PathBuf,
    classes: Vec<u8>,
    is_terrain: bool,
) -> PyResult<TilePoints> {
    worker::run(py, 1, move |_| {
        let mut selection = Selection::default();
        selection.classes = classes;
        selection.keeps_order = true;
        let file = delamina_io::read_points(&path, &selection).map_err(file_error)?;
        if is_terrain {
            file.check_has_no_edges(&path).map_err(file_error)?;
        }
        Ok(TilePoints {
            points: Rows::new(file.coordinates, file.dimension),
            classes: file.classes.into_iter().collect(),
            crs: declared_crs(file.crs.as_ref()),
            warnings: file.warnings,
        })
    })
}

/// The files that `paths` stand for, of which some may be folders.
#[pyfunction]
pub(crate) fn point_files(paths: Vec<PathBuf>) -> PyResult<Vec<PathBuf>> {
    delamina_io::point_files(&paths).map_err(file_error)
}

/// What there is to warn of when the `wanted` classes are chosen from `all`, which has the number
/// of points of each class.
#[pyfunction]
pub(crate) fn check_classes(all: BTreeMap<u8, usize>, wanted: Vec<u8>) -> PyResult<Vec<String>> {
    delamina_maps::used_classes(&all, &wanted, Spelling::Keyword)
        .map(|(_, warnings)| warnings)
        .map_err(value_error)
}

/// A few of `points`, which have at most three coordinates, that span as many dimensions as all do.
#[pyfunction]
pub(crate) fn spanning(points: Rows<f64>) -> Rows<f64> {
    let rows = points.flat.chunks(points.width.max(1));
    let in_space = |row: &[f64]| [0, 1, 2].map(|k| row.get(k).copied().unwrap_or(0.0));
    let span: Span<3> = rows.map(in_space).collect();

    let mut flat = Vec::new();
    for point in span.basis() {
        flat.extend_from_slice(&point[..points.width]);
    }
    Rows::new(flat, points.width)
}

/// A few boxes that hold all of `boxes`. Each row has the least coordinates and then the greatest.
#[pyfunction]
pub(crate) fn footprint(boxes: Rows<f64>) -> PyResult<Rows<f64>> {
    fn cover<const D: usize>(coordinates: &[f64]) -> Rows<f64> {
        let mut footprint = Footprint::<D>::default();
        for &bounds in as_boxes(coordinates) {
            footprint.add(bounds);
        }
        Rows::new(footprint.boxes().into_flattened().into_flattened(), 2 * D)
    }
    match boxes.width {
        4 => Ok(cover::<2>(&boxes.flat)),
        _ => Ok(cover::<3>(boxes.of::<6>()?.as_flattened())),
    }
}

/// `coordinates` as boxes, each of a least and a greatest corner.
fn as_boxes<const D: usize>(coordinates: &[f64]) -> &[[[f64; D]; 2]] {
    let corners = coordinates.as_chunks().0;
    corners.as_chunks().0
}

/// `points` as sites of `dimension` coordinates, numbered from `first`.
#[pyfunction]
pub(crate) fn tile_sites(points: Rows<f64>, first: u64, dimension: usize) -> PyResult<Rows<u64>> {
    fn convert<const D: usize>(points: &Rows<f64>, first: u64) -> Rows<u64> {
        let rows = (first..).zip(points.iter());
        words_of(rows.map(|(index, row)| Site::<D>::of_row(index, row)))
    }
    match dimension {
        2 if points.width >= 2 => Ok(convert::<2>(&points, first)),
        3 if points.width >= 3 => Ok(convert::<3>(&points, first)),
        _ => Err(value_error("tiles take points of two or three coordinates")),
    }
}

fn words_of<const D: usize>(sites: impl Iterator<Item = Site<D>>) -> Rows<u64> {
    Rows::new(
        sites.flat_map(|site| site.words()).collect(),
        Site::<D>::WORDS,
    )
}

/// What the tiles of a terrain paint: a raster with pixels of side `cell` over the `bounds` of all
/// points, from the triangles with no side longer than `max_edge`.
#[derive(FromPyObject)]
pub(crate) struct RasterSettings {
    bounds: [[f64; 2]; 2],
    cell: f64,
    max_edge: Option<f64>,
}

impl RasterSettings {
    /// The raster over all points, in which every tile numbers its pixels.
    fn frame(&self) -> PyResult<Raster> {
        Raster::limited(self.bounds, self.cell, u64::MAX).map_err(value_error)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct BuiltTile {
    /// The sites that go on to the next round.
    border: Rows<u64>,
    /// Empty for a terrain, which has only pixels and a count of its cells.
    cells: Rows<u64>,
    pixels: Rows<u64>,
    cell_count: u64,
    /// The box around the cells of a terrain.
    extent: [[f64; 2]; 2],
    duplicates: usize,
    height_conflicts: u64,
}

/// The piece of the tile that has these `sites`. Each row of `others` is the box of another tile.
#[pyfunction]
pub(crate) fn build_tile(
    py: Python<'_>,
    sites: Rows<u64>,
    others: Rows<f64>,
    painting: Option<RasterSettings>,
) -> PyResult<BuiltTile> {
    worker::run(py, 1, move |control| match painting {
        Some(painting) => paint(&piece(sites, &others, &control)?, &painting),
        None if sites.width == Site::<2>::WORDS => {
            Ok(with_cells(&piece::<2, 3>(sites, &others, &control)?))
        }
        None => Ok(with_cells(&piece::<3, 4>(sites, &others, &control)?)),
    })
}

fn piece<const D: usize, const N: usize>(
    words: Rows<u64>,
    others: &Rows<f64>,
    control: &Control,
) -> PyResult<Piece<D, N>> {
    if words.width != Site::<D>::WORDS || others.width != 2 * D {
        return Err(value_error(
            "the sites and the boxes are not of one dimension",
        ));
    }
    let sites = Site::from_words(&words.flat).collect();
    drop(words);
    Piece::of_tile(sites, as_boxes(&others.flat), control).map_err(|error| match error {
        TileError::Ended(ending) => build_error(ending),
        other => value_error(other),
    })
}

/// All of `piece` but its cells.
fn summary<const D: usize, const N: usize>(piece: &Piece<D, N>) -> BuiltTile {
    let mut conflicts = Conflicts::default();
    conflicts.add(piece);
    BuiltTile {
        border: words_of(piece.border().iter().copied()),
        cells: Vec::<[u64; N]>::new().into(),
        pixels: Vec::<[u64; 2]>::new().into(),
        cell_count: piece.cells().len() as u64,
        extent: Ground::default().extent(),
        duplicates: piece.duplicates().len(),
        height_conflicts: conflicts.count,
    }
}

fn with_cells<const D: usize, const N: usize>(piece: &Piece<D, N>) -> BuiltTile {
    BuiltTile {
        cells: Vec::from_iter(piece.cells()).into(),
        ..summary(piece)
    }
}

fn paint(piece: &Piece<2, 3>, painting: &RasterSettings) -> PyResult<BuiltTile> {
    let mut terrain = Terrain::new();
    if let Some(length) = painting.max_edge {
        terrain = terrain.max_edge(length);
    }
    let frame = painting.frame()?;

    let mut pixels = Vec::new();
    let Ok(ground) = Ground::paint(piece, &terrain, Some(&frame), |pixel| {
        pixels.push(pixel.words());
        Ok::<(), Infallible>(())
    });
    Ok(BuiltTile {
        pixels: pixels.into(),
        cell_count: ground.cells,
        extent: ground.extent(),
        ..summary(piece)
    })
}

/// How many rounds have stalled, given the `counts` of the points that went into each. It is an
/// error if no other way to cut is left.
#[pyfunction]
pub(crate) fn stalls(counts: Vec<u64>, dimension: usize, capacity: u64) -> PyResult<usize> {
    Cuts::stalls(&counts, dimension, capacity)
        .map_err(|error| value_error(format!("{error}; raise max_points")))
}

/// Cuts for `count` points with this `sample`, into tiles of at most about `capacity`.
#[pyfunction]
pub(crate) fn plan_cuts(
    sample: Rows<f64>,
    count: u64,
    capacity: u64,
    stalls: usize,
) -> PyResult<Rows<f64>> {
    let cuts = match sample.width {
        2 => Cuts::new(&mut sample.into_rows::<2>()?, count, capacity, stalls),
        _ => Cuts::new(&mut sample.into_rows::<3>()?, count, capacity, stalls),
    };
    Ok(cuts.rows().into())
}

/// The tile of each of `points`, under `cuts` from [`plan_cuts`].
#[pyfunction]
pub(crate) fn tiles_of(cuts: Rows<f64>, points: Rows<f64>) -> PyResult<Column<u64>> {
    let cuts = Cuts::from_rows(cuts.of()?);
    let tiles = points.iter().map(|point| cuts.tile_of(point) as u64);
    Ok(Column(tiles.collect()))
}

/// The part of the raster of `painting` that covers `extent`: its first column and row, and then
/// the column and row after its last.
///
/// It is an error if that is too large for a terrain of so many `points`.
#[pyfunction]
pub(crate) fn raster_window(
    painting: RasterSettings,
    extent: [[f64; 2]; 2],
    points: u64,
    max_pixels: Option<u64>,
) -> PyResult<[[usize; 2]; 2]> {
    let limit = delamina_maps::pixel_limit(points, max_pixels);
    let window = Raster::limited(extent, painting.cell, limit).map_err(|error| {
        value_error(format!(
            "{error}; choose a larger cell, or else raise max_pixels"
        ))
    })?;
    let [columns, rows] = painting.frame()?.ranges_of(&window);
    Ok([[columns.start, rows.start], [columns.end, rows.end]])
}

/// The heights that `pixels` give to a `window` as [`raster_window`] has it, and its north-west
/// corner.
#[pyfunction]
pub(crate) fn compose(
    painting: RasterSettings,
    window: [[usize; 2]; 2],
    pixels: Rows<u64>,
) -> PyResult<(Rows<f32>, (f64, f64))> {
    let [[west, north], [east, south]] = window;
    let width = (west..east).len();
    let mut heights = vec![0.0; width * (north..south).len()];
    let mut canvas = Canvas::new(&mut heights, west..east, north);
    for &words in pixels.of()? {
        canvas.add(Pixel::from_words(words));
    }
    let corner = painting.frame()?.corner_of(west, north);
    Ok((Rows::new(heights, width), corner.into()))
}
