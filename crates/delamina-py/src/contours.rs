//! Contours, from files and to solids.

use std::path::PathBuf;

use delamina::solid::{
    Caps, ContourError, Overlaps, Precision, Reconstruction, Slices, Solid, Warning,
};
use delamina_io::{Selection, Space, Spelling};
use delamina_structures::{
    Contents, Rules, Subject, as_declared, cubic_centimetres, is_emptiness, way_out, worded,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{Rows, bad, bad_file, named, unbuilt};
use crate::labels::Voxels;
use crate::worker;

pyo3::create_exception!(
    _native,
    NothingToBuild,
    PyValueError,
    "The contours enclose nothing that is to be kept."
);

#[derive(FromPyObject)]
pub(crate) struct Recipe {
    rings: Vec<Rows<f64>>,
    spacing: Option<f64>,
    cells: bool,
    threads: usize,
    min_volume: Option<f64>,
    declared: Declared,
}

/// The [`Rules`], as attributes of a recipe or an order.
#[derive(FromPyObject)]
pub(crate) struct Wishes {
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
pub(crate) struct Rebuilt {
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
    /// Those of the solid, and then that of its rounding.
    warnings: Vec<String>,
    rounding: Option<String>,
}

/// The solid of the structure `name`. `recipe` has the attributes of [`Recipe`] and of [`Wishes`].
#[pyfunction]
pub(crate) fn reconstruct(
    py: Python<'_>,
    recipe: &Bound<'_, PyAny>,
    name: String,
    single: bool,
) -> PyResult<Rebuilt> {
    let rules = recipe.extract::<Wishes>()?.rules()?;
    let recipe: Recipe = recipe.extract()?;
    let options = recipe.options(rules)?.precision(if single {
        Precision::Single
    } else {
        Precision::Double
    });
    worker::run(py, recipe.threads, move |control| {
        match options.control(control).solid(&in_space(&recipe.rings)?) {
            Ok(solid) => Ok(Rebuilt::new(solid, &name, recipe.declared.unit)),
            Err(ContourError::Build(error)) => Err(unbuilt(error)),
            Err(error @ ContourError::NoThickness) => {
                Err(bad(format!("{error}; give it with thickness=")))
            }
            Err(error @ ContourError::OffPlane { .. }) => {
                Err(bad(format!("{error}; snap= lets it move farther")))
            }
            Err(error @ ContourError::SectionsCut(..)) => {
                Err(bad(format!("{error}; {}", way_out(Spelling::Keyword))))
            }
            Err(error) if is_emptiness(&error) => Err(NothingToBuild::new_err(error.to_string())),
            Err(error) => Err(bad(error)),
        }
    })
}

impl Wishes {
    pub(crate) fn rules(self) -> PyResult<Rules> {
        let caps = self
            .caps
            .map(|caps| named("caps", &caps, Caps::ALL, Caps::name));
        let overlaps = self
            .overlaps
            .map(|overlaps| named("overlaps", &overlaps, Overlaps::ALL, Overlaps::name));
        let Self {
            max_gap,
            thickness,
            snap,
            ..
        } = self;
        Ok(Rules {
            caps: caps.transpose()?,
            overlaps: overlaps.transpose()?,
            max_gap,
            thickness,
            snap,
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
        Ok(as_declared(
            options,
            self.declared.slices()?,
            self.declared.spacing,
            self.declared.is_xor,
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

    /// The rest of it, as the file had it.
    pub(crate) fn of_file(&self) -> delamina_io::Declared {
        let Self {
            spacing,
            unit,
            is_xor,
            ..
        } = *self;
        let space = self.space.as_deref().and_then(Space::named);
        delamina_io::Declared {
            spacing,
            unit,
            is_xor,
            space,
            ..Default::default()
        }
    }
}

impl Rebuilt {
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

pub(crate) fn in_space(rings: &[Rows<f64>]) -> PyResult<Vec<&[[f64; 3]]>> {
    rings.iter().map(Rows::of).collect()
}

#[derive(IntoPyObject)]
pub(crate) struct Drawn {
    name: String,
    stem: String,
    colour: Option<(u8, u8, u8)>,
    rings: Vec<Rows<f64>>,
    skipped: usize,
    warnings: Vec<String>,
    /// The place of its slices among those of the file.
    frame: usize,
    spacing: Option<f64>,
    unit: Option<f64>,
    is_xor: bool,
    space: Option<&'static str>,
}

#[derive(IntoPyObject)]
pub(crate) struct Read {
    structures: Vec<Drawn>,
    /// For each frame of reference, as [`Declared::slices`], and the spacing that they show.
    frames: Vec<(Vec<Rows<f64>>, Option<f64>)>,
    errors: Vec<String>,
    unmatched: Vec<String>,
    warnings: Vec<String>,
}

/// What holds structures.
#[derive(FromPyObject)]
#[expect(
    clippy::large_enum_variant,
    reason = "it is an argument, and is never stored"
)]
pub(crate) enum Holder<'py> {
    Path(PathBuf),
    Voxels(Voxels<'py>),
}

/// The structures that `names` choose, or all.
#[pyfunction]
pub(crate) fn read_structures(
    py: Python<'_>,
    source: Holder<'_>,
    names: Vec<String>,
    name_column: Option<String>,
) -> PyResult<Read> {
    let (path, labels) = match source {
        Holder::Path(path) => (path, None),
        Holder::Voxels(voxels) => (PathBuf::from("the label map"), Some(voxels.file()?)),
    };
    worker::run(py, 1, move |_| {
        let mut selection = Selection::default();
        selection.name_column = name_column;
        let contents = match labels {
            Some(file) => Contents::traced(file, &names, &path).if_any_matched(&names),
            None => Contents::read(&path, &selection, &names),
        };
        let contents = contents.map_err(bad_file)?;

        // The first structure of each frame.
        let mut firsts: Vec<&Subject> = Vec::new();
        let mut structures = Vec::new();
        for subject in &contents.subjects {
            let frame = firsts
                .iter()
                .position(|first| first.declared().frame == subject.declared().frame);
            structures.push(drawn(subject, frame.unwrap_or(firsts.len())));
            if frame.is_none() {
                firsts.push(subject);
            }
        }
        let frame = |first: &&Subject| {
            let samples = first
                .slices
                .samples()
                .map(|rings| rings.as_flattened().to_vec().into());
            (samples.collect(), first.slices.spacing())
        };
        Ok(Read {
            structures,
            frames: firsts.iter().map(frame).collect(),
            errors: contents
                .malformed
                .iter()
                .map(|(_, error)| error.to_string())
                .collect(),
            unmatched: contents
                .unmatched
                .iter()
                .map(|(_, error)| error.to_string())
                .collect(),
            warnings: contents.warnings.clone(),
        })
    })
}

fn drawn(subject: &Subject, frame: usize) -> Drawn {
    let declared = subject.declared();
    Drawn {
        name: subject.name().to_owned(),
        stem: subject.stem.clone(),
        colour: subject.colour().map(Into::into),
        rings: subject
            .rings()
            .into_iter()
            .map(|ring| ring.to_vec().into())
            .collect(),
        skipped: subject.skipped(),
        warnings: subject.warnings(),
        frame,
        spacing: declared.spacing,
        unit: declared.unit,
        is_xor: declared.is_xor,
        space: declared.space.map(Space::name),
    }
}

/// The points, and the warnings of their file.
#[pyfunction]
pub(crate) fn read_points(py: Python<'_>, path: PathBuf) -> PyResult<(Rows<f64>, Vec<String>)> {
    worker::run(py, 1, move |_| {
        let file = delamina_io::read_points(&path, &Selection::default()).map_err(bad_file)?;
        Ok((
            Rows {
                flat: file.coordinates,
                width: file.dimension,
            },
            file.warnings,
        ))
    })
}
