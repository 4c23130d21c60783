//! Medial axes, Voronoi cells within polygons, and alpha shapes.

use std::path::PathBuf;

use delamina::alpha::{Alpha, AlphaError};
use delamina::axis::MedialAxis;
use delamina::voronoi::Rect;
use delamina_io::{Crs, DiagramOutput, Feature, Figure, Spelling};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, bad_file, pairs, unbuilt};
use crate::regions::{Described, Source, declared, failed, features};
use crate::worker;

/// The rings of each part of a cell.
type Parts = Vec<Vec<Rows<f64>>>;

#[derive(IntoPyObject)]
pub(crate) struct Traced {
    points: Rows<f64>,
    radii: Column<f64>,
    lines: Vec<Column<u32>>,
    regions: Column<u32>,
    features: Column<u32>,
    properties: Vec<Described>,
    edges: Rows<f64>,
    crs: Option<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn axis(
    source: &Bound<'_, PyAny>,
    crs: Option<&str>,
    tolerance: f64,
    prune: Option<f64>,
    centre_line: bool,
    threads: usize,
) -> PyResult<Traced> {
    let mut options = MedialAxis::new().tolerance(tolerance);
    if let Some(length) = prune {
        options = options.prune(length);
    }
    if centre_line {
        options = options.centre_line();
    }
    let map = Source::new(source, crs)?;
    worker::run(source.py(), threads, move |control| {
        let map = map.read()?;
        let traced = map
            .axis(options, &control)
            .map_err(|error| failed(&map, &error))?;
        Ok(Traced {
            points: traced.axis.points.into(),
            radii: Column(traced.axis.radii),
            regions: Column(traced.axis.lines.iter().map(|line| line.polygon).collect()),
            lines: traced
                .axis
                .lines
                .into_iter()
                .map(|line| Column(line.vertices))
                .collect(),
            edges: edge_rows(traced.edges),
            crs: declared(&map),
            features: Column(map.features),
            properties: map
                .file
                .features
                .into_iter()
                .map(Feature::into_parts)
                .collect(),
            warnings: traced.warnings,
        })
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Shared {
    polygons: Vec<Parts>,
    unseen: Parts,
    duplicates: Rows<u32>,
    edges: Rows<f64>,
    crs: Option<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn cells(
    sites: Rows<f64>,
    source: &Bound<'_, PyAny>,
    crs: Option<&str>,
    walls: bool,
    frame: Option<[f64; 4]>,
    threads: usize,
) -> PyResult<Shared> {
    let frame = frame.map(crate::diagram::rect).transpose()?;
    let map = Source::new(source, crs)?;
    worker::run(source.py(), threads, move |control| {
        let map = map.read()?;
        let sites = sites.of()?;
        let finite = sites
            .iter()
            .copied()
            .chain(map.places())
            .filter(|place| place.iter().all(|x| x.is_finite()));
        let frame = frame.unwrap_or_else(|| Rect::around(finite));
        let shared = map
            .cells(sites, walls, [frame.low(), frame.high()], &control)
            .map_err(|error| failed(&map, &error))?;
        let parts = |polygons: Vec<Vec<Vec<[f64; 2]>>>| {
            polygons
                .into_iter()
                .map(|rings| rings.into_iter().map(Rows::from).collect())
                .collect()
        };
        Ok(Shared {
            polygons: shared.cells.of_sites.into_iter().map(parts).collect(),
            unseen: parts(shared.cells.unseen),
            duplicates: pairs(&shared.cells.duplicates),
            edges: edge_rows(shared.edges),
            crs: declared(&map),
            warnings: shared.warnings,
        })
    })
}

fn edge_rows(edges: Vec<[[f64; 2]; 2]>) -> Rows<f64> {
    Rows {
        flat: edges.into_flattened().into_flattened(),
        width: 4,
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Carved {
    radius: f64,
    polygons: Vec<Vec<Column<u32>>>,
    cells: Rows<u32>,
    triangles: Rows<u32>,
    pinches: usize,
    outside: Column<u32>,
}

#[pyfunction]
pub(crate) fn alpha_shape(
    py: Python<'_>,
    points: Rows<f64>,
    radius: Option<f64>,
    fill_holes: bool,
    threads: usize,
) -> PyResult<Carved> {
    worker::run(py, threads, move |control| {
        let mut options = Alpha::new().control(control);
        if let Some(radius) = radius {
            options = options.radius(radius);
        }
        if fill_holes {
            options = options.fill_holes();
        }
        let uncarved = |error| {
            if let AlphaError::Build(error) = error {
                unbuilt(error)
            } else {
                bad(error)
            }
        };
        let mut outline = delamina::alpha::Outline::default();
        let mut surface = delamina::alpha::Surface::default();
        match points.width {
            2 => outline = options.outline(points.of()?).map_err(uncarved)?,
            _ => surface = options.surface(points.of()?).map_err(uncarved)?,
        }
        Ok(Carved {
            radius: outline.radius.max(surface.radius),
            polygons: outline
                .polygons
                .into_iter()
                .map(|rings| rings.into_iter().map(Column).collect())
                .collect(),
            cells: surface.cells.into(),
            triangles: surface.triangles.into(),
            pinches: surface.pinches,
            outside: Column([outline.outside, surface.outside].concat()),
        })
    })
}

/// A result on its way back, to be written or drawn. It has shapes of one kind.
#[derive(FromPyObject)]
pub(crate) struct Sketch {
    points: Rows<f64>,
    edges: Rows<f64>,
    crs: Option<String>,
    /// Each cell, after its site.
    cells: Option<Vec<(u32, Parts)>>,
    pieces: Option<Vec<Vec<Column<u32>>>>,
    /// Each line, after its polygon.
    lines: Vec<(u32, Column<u32>)>,
    radii: Column<f64>,
    /// Those of each polygon.
    properties: Vec<Described>,
    /// Each line, after its height.
    isolines: Option<Vec<(f64, Rows<f64>)>>,
}

impl Sketch {
    fn with<T>(self, work: impl FnOnce(&Figure<'_>) -> PyResult<T>) -> PyResult<T> {
        let points = self.points.of()?;
        let properties = features(&self.properties)?;
        let crs = self.crs.as_deref().and_then(Crs::verbatim);
        let mut figure = if let Some(cells) = self.cells {
            let rings = |rings: Vec<Rows<f64>>| {
                rings
                    .iter()
                    .map(|ring| ring.flat.as_chunks().0.to_vec())
                    .collect()
            };
            let cells = cells
                .into_iter()
                .map(|(site, parts)| (site, parts.into_iter().map(rings).collect()));
            Figure::of_cells(points, cells, |_| None)
        } else if let Some(pieces) = self.pieces {
            let pieces: Vec<Vec<_>> = pieces
                .into_iter()
                .map(|rings| rings.into_iter().map(|ring| ring.0).collect())
                .collect();
            Figure::of_pieces(points, &pieces)
        } else if let Some(lines) = &self.isolines {
            Figure::of_isolines(
                lines
                    .iter()
                    .map(|(height, line)| (*height, line.flat.as_chunks().0)),
            )
        } else {
            let lines = self
                .lines
                .iter()
                .map(|(polygon, vertices)| (*polygon, &vertices.0[..]));
            Figure::of_lines(points, &self.radii.0, lines, |polygon| {
                properties.get(polygon)
            })
        };
        figure.crs = crs.as_ref();
        figure.edges = self.edges.flat.as_chunks().0.as_chunks().0;
        work(&figure)
    }
}

/// Returns the warnings.
#[pyfunction]
pub(crate) fn save_figure(py: Python<'_>, sketch: Sketch, path: PathBuf) -> PyResult<Vec<String>> {
    let output = DiagramOutput::with_format(&path, None).map_err(bad_file)?;
    worker::run(py, 1, move |_| {
        sketch.with(|figure| {
            output.write_figure(figure).map_err(bad_file)?;
            Ok(output.figure_warnings(figure, Spelling::Keyword))
        })
    })
}

#[pyfunction]
pub(crate) fn draw_figure(py: Python<'_>, sketch: Sketch) -> PyResult<String> {
    worker::run(py, 1, move |_| sketch.with(|figure| Ok(figure.picture())))
}
