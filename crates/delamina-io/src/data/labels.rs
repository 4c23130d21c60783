//! Label maps, whose voxels say which structure they are in, and the grids of images.

use label_map::{Grid, LabelMap};

use super::choice::choose;
use crate::base::error::Problem;
use crate::{Error, Space};

/// What the coordinates of a grid mean.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The directions of the axes in the patient.
    pub space: Option<Space>,
    /// The length of the unit in millimetres.
    pub unit: Option<f64>,
    /// The UID of DICOM's frame of reference.
    pub reference: Option<String>,
}

/// A label map as it was read.
#[derive(Clone, Debug)]
pub struct LabelFile {
    /// The grid, and the segments in the order of their labels.
    pub map: LabelMap,
    /// What its coordinates mean.
    pub frame: Frame,
    /// Whether the file gives the size of a voxel. If not, that is 1.
    pub has_spacing: bool,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
}

/// The grid of an image, without its voxels.
#[derive(Clone, Debug)]
pub struct GridFile {
    /// Where the voxels are.
    pub grid: Grid,
    /// What its coordinates mean.
    pub frame: Frame,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
}

impl LabelFile {
    /// The places of the segments that `wanted` means: as for
    /// [`Selection::structure`](crate::Selection::structure), or by the number of a label.
    ///
    /// # Errors
    /// It means none, or is ambiguous.
    pub fn choose(&self, wanted: &str) -> std::result::Result<Vec<usize>, Error> {
        let segments = &self.map.segments;
        let names: Vec<_> = segments
            .iter()
            .map(|segment| segment.name.as_str())
            .collect();
        if !names.contains(&wanted)
            && let Ok(label) = wanted.parse::<i64>()
            && let Some(at) = segments.iter().position(|segment| segment.label == label)
        {
            return Ok(vec![at]);
        }
        choose(&names, wanted).map_err(Problem::alone)
    }
}

impl GridFile {
    /// The label map that has these `segments` on this grid.
    pub(crate) fn with_segments(self, segments: Vec<label_map::Segment>) -> LabelFile {
        let Self {
            grid,
            frame,
            warnings,
        } = self;
        LabelFile {
            map: LabelMap::new(grid, segments),
            frame,
            has_spacing: true,
            warnings,
        }
    }
}
