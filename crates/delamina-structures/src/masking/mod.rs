//! From contours or a label map to a label map on a chosen grid.

mod contours;
mod grid;
mod labels;

use contour_solid::Control;
use delamina_io::{Frame, GridFile, Spelling};
use section_field::{Grid, Interpolation, LabelMap, Misfit};

use crate::wording::spelled;
use crate::{Rules, Source, StructureError, diagonal};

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
    /// For each section that was fitted, the number of its first contour from 1, and how far it is
    /// from the result.
    pub misfits: Vec<(usize, Misfit)>,
    /// Each is a sentence that names it.
    pub warnings: Vec<String>,
}

impl Masking {
    /// What is given only in voxels is on those of the result.
    pub fn voxels(&self) -> Option<[[f64; 4]; 3]> {
        self.like
            .as_ref()
            .map(|like| like.grid.affine())
            .or(self.spacing.map(diagonal))
    }

    /// Draws `source`.
    ///
    /// # Errors
    /// Nothing could be drawn.
    pub fn draw(&self, source: Source) -> Result<Masked, StructureError> {
        if self.like.is_some() && self.spacing.is_some() {
            return Err(self.refusal("give either {like} or {spacing}, not both"));
        }
        if self.axis.is_some_and(|axis| axis > 2 || !self.fill) {
            return Err(self.refusal("{axis} is for {fill}, and is 0, 1 or 2"));
        }
        let unmatched = source.unmatched();
        let mut masked = match source {
            Source::Contours(contents) => self.draw_contours(contents)?,
            Source::Labels { file, .. } => self.draw_labels(*file)?,
        };
        masked
            .warnings
            .extend(self.like.iter().flat_map(|like| like.warnings.clone()));
        masked.errors.extend(unmatched);
        Ok(masked)
    }

    fn interpolation(&self, control: Control) -> Interpolation {
        Interpolation::new()
            .smoothing(self.smoothing)
            .control(control)
    }

    fn refusal(&self, message: &str) -> StructureError {
        StructureError::Refused(spelled(message, self.spelling))
    }
}

/// A warning if the structure `name` has none of its voxels in `grid`, or if any of its `points` is
/// beyond that.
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
