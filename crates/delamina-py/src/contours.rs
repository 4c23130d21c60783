//! From contours to solids.

use delamina::solid::{
    Caps, ContourError, Overlaps, Precision, Reconstruction, Slices, Solid, Warning,
};
use delamina_io::{Space, Spelling};
use delamina_structures::{
    Rules, advice_for_cutting_sections, as_declared, cubic_centimetres, is_emptiness, worded,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::{build_error, value_error};
use crate::keywords::named;
use crate::worker;

pyo3::create_exception!(
    _native,
    NothingToBuild,
    PyValueError,
    "The contours enclose nothing that is to be kept."
);

/// All that a solid is built from, beside its [`ContourKeywords`].
#[derive(FromPyObject)]
pub(crate) struct Recipe {
    rings: Vec<Rows<f64>>,
    spacing: Option<f64>,
    cells: bool,
    threads: usize,
    min_volume: Option<f64>,
    declared: Declared,
}

/// The keywords that `reconstruct`, `mask` and `mesh` share, which become their [`Rules`].
#[derive(FromPyObject)]
pub(crate) struct ContourKeywords {
    caps: Option<String>,
    overlaps: Option<String>,
    max_gap: Option<f64>,
    thickness: Option<f64>,
    snap: Option<f64>,
}

/// What a file says of a structure.
#[derive(FromPyObject)]
pub(crate) struct Declared {
    /// For each structure of its frame, three points of each ring.
    slices: Vec<Rows<f64>>,
    spacing: Option<f64>,
    unit: Option<f64>,
    is_xor: bool,
    space: Option<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct SolidArrays {
    points: Rows<f64>,
    triangles: Rows<u32>,
    inner_points: Rows<f64>,
    cells: Rows<u32>,
    volume: f64,
    volume_cm3: Option<f64>,
    area_x_spacing: f64,
    area: f64,
    centroid: (f64, f64, f64),
    /// Parts, holes and cavities.
    shape: (usize, usize, usize),
    added: usize,
    gaps: Vec<(f64, f64)>,
    counts: Vec<(&'static str, usize)>,
    moves: Vec<(&'static str, f64)>,
    /// All warnings but the one about rounding.
    warnings: Vec<String>,
    /// What rounding to single precision did, if there is anything to say.
    rounding: Option<String>,
}

/// The solid of the structure `name`. `recipe` has the attributes of [`Recipe`] and of
/// [`ContourKeywords`].
#[pyfunction]
pub(crate) fn reconstruct(
    py: Python<'_>,
    recipe: &Bound<'_, PyAny>,
    name: String,
    single: bool,
) -> PyResult<SolidArrays> {
    let rules = recipe.extract::<ContourKeywords>()?.rules()?;
    let recipe: Recipe = recipe.extract()?;
    let precision = if single {
        Precision::Single
    } else {
        Precision::Double
    };
    let options = recipe.options(rules)?.precision(precision);
    worker::run(py, recipe.threads, move |control| {
        let rings = in_space(&recipe.rings)?;
        let solid = options
            .control(control)
            .solid(&rings)
            .map_err(contour_error)?;
        Ok(SolidArrays::new(solid, &name, recipe.declared.unit))
    })
}

/// The exception for contours that gave no solid, with the keyword that would help.
fn contour_error(error: ContourError) -> PyErr {
    match error {
        ContourError::Build(error) => build_error(error),
        ContourError::NoThickness => value_error(format!("{error}; give it with thickness=")),
        ContourError::OffPlane { .. } => {
            value_error(format!("{error}; snap= lets it move farther"))
        }
        ContourError::SectionsCut(..) => value_error(format!(
            "{error}; {}",
            advice_for_cutting_sections(Spelling::Keyword)
        )),
        _ if is_emptiness(&error) => NothingToBuild::new_err(error.to_string()),
        _ => value_error(error),
    }
}

impl ContourKeywords {
    pub(crate) fn rules(self) -> PyResult<Rules> {
        let caps = self
            .caps
            .map(|caps| named("caps", &caps, Caps::ALL, Caps::name));
        let overlaps = self
            .overlaps
            .map(|overlaps| named("overlaps", &overlaps, Overlaps::ALL, Overlaps::name));
        Ok(Rules {
            caps: caps.transpose()?,
            overlaps: overlaps.transpose()?,
            max_gap: self.max_gap,
            thickness: self.thickness,
            snap: self.snap,
        })
    }
}

impl Recipe {
    fn options(&self, rules: Rules) -> PyResult<Reconstruction> {
        let mut options = rules.options();
        if let Some(spacing) = self.spacing {
            options = options.spacing(spacing);
        }
        if let Some(volume) = self.min_volume {
            options = options.min_volume(volume);
        }
        if self.cells {
            options = options.with_cells();
        }
        let declared = &self.declared;
        let slices = declared.slices()?;
        Ok(as_declared(
            options,
            slices,
            declared.spacing,
            declared.is_xor,
        ))
    }
}

impl Declared {
    pub(crate) fn slices(&self) -> PyResult<Slices> {
        let mut slices = Slices::new();
        for points in in_space(&self.slices)? {
            slices = slices.structure(points.as_chunks::<3>().0);
        }
        Ok(slices)
    }

    /// All but the slices, in the form that the file's reader gave.
    pub(crate) fn of_file(&self) -> delamina_io::Declared {
        delamina_io::Declared {
            spacing: self.spacing,
            unit: self.unit,
            is_xor: self.is_xor,
            space: self.space.as_deref().and_then(Space::named),
            ..Default::default()
        }
    }
}

impl SolidArrays {
    fn new(solid: Solid, name: &str, unit: Option<f64>) -> Self {
        let shape = solid.shape;
        let repairs = solid.repairs;
        let word = |warning: &Warning| worded(warning, name, Spelling::Keyword);
        let is_of_rounding = |warning: &&Warning| matches!(warning, Warning::Rounded { .. });
        Self {
            warnings: solid
                .warnings
                .iter()
                .filter(|warning| !is_of_rounding(warning))
                .map(word)
                .collect(),
            rounding: solid.warnings.iter().find(is_of_rounding).map(word),
            points: solid.points.into(),
            triangles: solid.triangles.into(),
            inner_points: solid.inner_points.into(),
            cells: solid.cells.into(),
            volume: solid.volume,
            volume_cm3: cubic_centimetres(solid.volume, unit),
            area_x_spacing: solid.area_times_spacing,
            area: solid.area,
            centroid: solid.centroid.into(),
            shape: (shape.parts, shape.holes, shape.cavities),
            added: solid.added,
            gaps: solid
                .gaps
                .iter()
                .map(|[before, after]| (before.height, after.height))
                .collect(),
            counts: repairs.counts().collect(),
            moves: vec![
                ("greatest_move", repairs.greatest_move),
                ("greatest_nudge", repairs.greatest_nudge),
            ],
        }
    }
}

/// `rings` as points of three coordinates.
pub(crate) fn in_space(rings: &[Rows<f64>]) -> PyResult<Vec<&[[f64; 3]]>> {
    rings.iter().map(Rows::of).collect()
}
