//! From contours or voxels to a smooth mesh.

use delamina_io::{Space, Spelling};
use delamina_structures::{Body, Measured, Meshing, cubic_centimetres, diagonal};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows};
use crate::contours::ContourKeywords;
use crate::keywords::with_max_cells;
use crate::structure_source::{Choice, SourceArgument, structure_error};
use crate::worker;

/// The keywords of `mesh`, from Python's `MeshKeywords`.
#[derive(FromPyObject)]
struct MeshKeywords {
    size: Option<f64>,
    sizes: Vec<(String, f64)>,
    tolerance: Option<f64>,
    smooth: Option<f64>,
    min_volume: Option<f64>,
    cells: bool,
    spacing: Option<[f64; 3]>,
    max_cells: Option<u64>,
    threads: usize,
}

#[derive(IntoPyObject)]
pub(crate) struct SmoothMeshArrays {
    points: Rows<f64>,
    cells: Rows<u32>,
    materials: Column<u32>,
    triangles: Rows<u32>,
    sides: Rows<u32>,
    surfaces: Vec<SurfaceArrays>,
    /// The size, the tolerance and the smoothing.
    lengths: (f64, f64, f64),
    /// The least angle, the greatest, and the histogram.
    angles: Option<(f64, f64, Vec<u64>)>,
    /// How many parts and how many cavities were left out.
    lost: (usize, usize),
    space: Option<&'static str>,
    unit: Option<f64>,
    warnings: Vec<String>,
    errors: Vec<String>,
    unmatched: Vec<String>,
}

#[derive(IntoPyObject)]
struct SurfaceArrays {
    material: u32,
    name: String,
    stem: String,
    colour: Option<(u8, u8, u8)>,
    volume: f64,
    volume_cm3: Option<f64>,
    input_volume: f64,
    area: f64,
    /// The parts, the holes and the cavities.
    shape: (usize, usize, usize),
    /// The mean and the greatest distance from the input.
    distances: (f64, f64),
    points: Rows<f64>,
    triangles: Rows<u32>,
}

/// `keywords` also has the attributes of [`ContourKeywords`] and of [`Choice`].
#[pyfunction]
pub(crate) fn mesh(
    py: Python<'_>,
    source: SourceArgument<'_>,
    keywords: &Bound<'_, PyAny>,
) -> PyResult<SmoothMeshArrays> {
    let rules = keywords.extract::<ContourKeywords>()?.rules()?;
    let choice: Choice = keywords.extract()?;
    let keywords: MeshKeywords = keywords.extract()?;
    let input = source.detached()?;
    worker::run(py, keywords.threads, move |control| {
        let meshing = Meshing {
            size: keywords.size,
            sizes: keywords.sizes,
            tolerance: keywords.tolerance,
            smoothing: keywords.smooth,
            min_volume: keywords.min_volume,
            has_cells: keywords.cells,
            voxels: keywords.spacing.map(diagonal),
            rules,
            spelling: Spelling::Keyword,
            control: with_max_cells(control, keywords.max_cells),
        };
        let source = input.source(&choice, meshing.voxels)?;
        let meshed = meshing.mesh(source).map_err(structure_error)?;
        Ok(SmoothMeshArrays::new(meshed.measure()))
    })
}

impl SmoothMeshArrays {
    fn new(measured: Measured) -> Self {
        let Measured {
            mesh,
            bodies,
            frame,
            lengths,
            angles,
            lost_parts,
            lost_cavities,
            warnings,
            errors,
            unmatched,
            ..
        } = measured;
        Self {
            points: mesh.points.into(),
            cells: mesh.cells.into(),
            materials: Column(mesh.materials),
            triangles: mesh.triangles.into(),
            sides: mesh.sides.into(),
            surfaces: bodies
                .into_iter()
                .map(|body| SurfaceArrays::new(body, frame.unit))
                .collect(),
            lengths: (lengths.size, lengths.tolerance, lengths.smoothing),
            angles: angles.map(|angles| (angles.least, angles.greatest, angles.histogram)),
            lost: (lost_parts, lost_cavities),
            space: frame.space.map(Space::name),
            unit: frame.unit,
            warnings,
            errors,
            unmatched,
        }
    }
}

impl SurfaceArrays {
    fn new(body: Body, unit: Option<f64>) -> Self {
        let volume = body.surface.volume();
        Self {
            material: body.material,
            name: body.name,
            stem: body.stem,
            colour: body.colour.map(Into::into),
            volume,
            volume_cm3: cubic_centimetres(volume, unit),
            input_volume: body.input_volume,
            area: body.surface.area(),
            shape: (body.shape.parts, body.shape.holes, body.shape.cavities),
            distances: (body.mean_distance, body.greatest_distance),
            points: body.surface.points.into(),
            triangles: body.surface.triangles.into(),
        }
    }
}
