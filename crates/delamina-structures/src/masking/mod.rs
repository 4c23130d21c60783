//! From contours or a label map to a label map on a chosen grid.

mod contours;
mod grid;
mod labels;

use std::path::Path;

use contour_solid::{BuildError, ContourError, Control};
use delamina_io::{Error, Frame, GridFile, LabelFile, Selection, Spelling, is_label_map, read_labels};
use section_field::{FieldError, Grid, Interpolation, LabelMap, Misfit};

use crate::choice::unless_all;
use crate::labels::place;
use crate::{Contents, Rules, keep_chosen};

/// What is asked for.
pub struct Masking {
    /// The grid of the result.
    pub like: Option<GridFile>,
    /// Or else the size of its voxels.
    pub spacing: Option<[f64; 3]>,
    /// Whether empty slices are filled.
    pub fill: bool,
    /// The axis across which those lie, if it is not to be found.
    pub axis: Option<usize>,
    /// A length, or 0.
    pub smoothing: f64,
    /// For planes, gaps and ends.
    pub rules: Rules,
    /// How options are named in messages.
    pub spelling: Spelling,
    /// For progress, and to stop.
    pub control: Control,
}

/// The structures that are to be drawn.
pub enum Source {
    /// As contours.
    Contours(Contents),
    /// As voxels.
    Labels {
        /// With only the chosen segments.
        file: Box<LabelFile>,
        /// Each name that chose nothing, and why.
        unmatched: Vec<(String, Error)>,
    },
}

/// The result.
pub struct Masked {
    /// Its segments may overlap.
    pub map: LabelMap,
    /// What its coordinates mean.
    pub frame: Frame,
    /// One for each segment.
    pub accounts: Vec<Account>,
    /// The axis across which slices were filled.
    pub filled_axis: Option<usize>,
    /// What is to be said of the structures together.
    pub warnings: Vec<String>,
    /// Why some structures are not in the map.
    pub errors: Vec<String>,
}

/// What is known of one structure beside its voxels.
#[derive(Default)]
pub struct Account {
    /// How many points its contours have.
    pub points: usize,
    /// How many voxels filling added, on the input's grid.
    pub filled: u64,
    /// For each section that was fitted, the number of its first contour from 1, and how far it is from the result.
    pub misfits: Vec<(usize, Misfit)>,
    /// Each is a sentence that names it.
    pub warnings: Vec<String>,
}

/// Why there is no result at all.
#[derive(Debug, thiserror::Error)]
pub enum MaskError {
    /// The options do not suit the input, or every structure failed.
    #[error("{0}")]
    Refused(String),
    /// The work was stopped.
    #[error(transparent)]
    Stopped(#[from] BuildError),
}

impl From<FieldError> for MaskError {
    fn from(error: FieldError) -> Self {
        match error {
            FieldError::Contours(ContourError::Build(error)) => Self::Stopped(error),
            error => Self::Refused(error.to_string()),
        }
    }
}

impl Masking {
    /// Reads the structures that `names` choose, or all.
    ///
    /// # Errors
    /// The file cannot be read, or none of the names chooses anything.
    pub fn read(&self, path: &Path, selection: &Selection, names: &[String]) -> Result<Source, Error> {
        if is_label_map(path, selection) {
            return self.choose(read_labels(path, selection)?, names, path);
        }
        let mut selection = selection.clone();
        selection.voxels = self.voxels();
        Contents::read(path, &selection, names).map(Source::Contours)
    }

    /// The segments of `file` that `names` choose, or all. Errors call it `path`.
    ///
    /// # Errors
    /// None of the names chooses anything.
    pub fn choose(&self, mut file: LabelFile, names: &[String], path: &Path) -> Result<Source, Error> {
        place(&mut file, self.voxels(), path)?;
        let unmatched = unless_all(keep_chosen(&mut file, names, path), names)?;
        Ok(Source::Labels { file: Box::new(file), unmatched })
    }

    /// What is given only in voxels is on those of the result.
    fn voxels(&self) -> Option<[[f64; 4]; 3]> {
        self.like.as_ref().map(|like| like.grid.affine()).or(self.spacing.map(diagonal))
    }

    /// Draws `source`.
    ///
    /// # Errors
    /// Nothing could be drawn.
    pub fn draw(&self, source: Source) -> Result<Masked, MaskError> {
        if self.like.is_some() && self.spacing.is_some() {
            return Err(self.refusal("give either {like} or {spacing}, not both"));
        }
        if self.axis.is_some_and(|axis| axis > 2 || !self.fill) {
            return Err(self.refusal("{axis} is for {fill}, and is 0, 1 or 2"));
        }
        let (mut masked, unmatched) = match source {
            Source::Contours(mut contents) => {
                let unmatched = std::mem::take(&mut contents.unmatched);
                (self.draw_contours(contents)?, unmatched)
            }
            Source::Labels { file, unmatched } => (self.draw_labels(*file)?, unmatched),
        };
        masked.warnings.extend(self.like.iter().flat_map(|like| like.warnings.clone()));
        masked.errors.extend(unmatched.iter().map(|(_, error)| error.to_string()));
        Ok(masked)
    }

    fn interpolation(&self, control: Control) -> Interpolation {
        Interpolation::new().smoothing(self.smoothing).control(control)
    }

    fn refusal(&self, message: &str) -> MaskError {
        MaskError::Refused(self.spelled(message))
    }

    /// `message`, with each option in braces as this front end spells it.
    fn spelled(&self, message: &str) -> String {
        let mut pieces = message.split(['{', '}']).map(String::from).collect::<Vec<_>>();
        for option in pieces.iter_mut().skip(1).step_by(2) {
            *option = self.spelling.bare(option);
        }
        pieces.concat()
    }
}

/// The affine of voxels of this size along x, y and z.
pub fn diagonal([x, y, z]: [f64; 3]) -> [[f64; 4]; 3] {
    [[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0]]
}

/// A warning if the structure `name` has none of its voxels in `grid`, or if any of its `points` is beyond that.
fn cut_short(
    name: &str,
    is_empty: bool,
    grid: &Grid,
    mut points: impl Iterator<Item = [f64; 3]>,
) -> Option<String> {
    let is_beyond = |p: [f64; 3]| {
        let index = grid.index(p);
        (0..3).any(|axis| index[axis] < -0.501 || index[axis] > grid.size()[axis] as f64 - 0.499)
    };
    let problem = match (is_empty, points.any(is_beyond)) {
        (true, true) => {
            "it has no voxel, since it lies outside the grid; check that both are in the same coordinates"
        }
        (true, false) => "it has no voxel, since it holds the centre of none",
        (false, true) => "it reaches beyond the grid, and is cut off there",
        (false, false) => return None,
    };
    Some(format!("structure {name:?}: {problem}"))
}
