//! The grid of the result.

use std::array::from_fn;

use delamina_io::{Frame, GridFile};
use section_field::{Field, Grid, LabelError, Materials};

/// Where the voxels of the result are.
pub(super) struct Target {
    /// The grid as it is written.
    pub(super) grid: Grid,
    /// What the coordinates of that grid mean.
    pub(super) frame: Frame,
    /// The same voxels in the coordinates of the input.
    pub(super) sampled: Grid,
    pub(super) warning: Option<String>,
}

impl Target {
    /// The `grid` that is in the input's own `frame`.
    pub(super) fn own(grid: Grid, frame: Frame) -> Self {
        Self {
            grid,
            frame,
            sampled: grid,
            warning: None,
        }
    }

    /// The grid of an image, for an input in `frame`. What either leaves open is taken to be as in
    /// the other.
    pub(super) fn like(image: &GridFile, frame: &Frame) -> Result<Self, LabelError> {
        let mut sampled = image.grid;
        if let Some(theirs) = image.frame.space
            && let Some(ours) = frame.space
            && theirs != ours
        {
            sampled = sampled.half_turned();
        }
        if let Some((theirs, ours)) = image.frame.unit.zip(frame.unit) {
            sampled = sampled.scaled(theirs / ours)?;
        }

        let mut warning = None;
        if let Some(theirs) = &image.frame.reference
            && let Some(ours) = &frame.reference
            && theirs != ours
        {
            warning = Some(String::from(
                "the structures and the image are in different frames of reference, so they may \
                 not line up",
            ));
        }
        let frame = Frame {
            space: image.frame.space.or(frame.space),
            unit: image.frame.unit.or(frame.unit),
            reference: image.frame.reference.clone(),
        };
        Ok(Self {
            grid: image.grid,
            frame,
            sampled,
            warning,
        })
    }
}

/// The grid along x, y and z with this `spacing` that holds `materials`, with a voxel to spare on
/// each side.
///
/// Its centres are multiples of the spacing, except that its slices pass through level contours
/// where they can.
pub(super) fn around(materials: &Materials, spacing: [f64; 3]) -> Result<Grid, LabelError> {
    let [low, high] = materials.bounds().unwrap_or_default();

    // A point that is to be the centre of a voxel. If the longest stack lies across an axis, the
    // point is on that stack's middle section.
    let mut anchor = [0.0; 3];
    let stacks = materials.fields().iter().filter_map(Field::planes);
    if let Some((normal, heights)) = stacks.max_by_key(|(_, heights)| heights.len())
        && let Some(axis) = normal.iter().position(|x| x.abs() == 1.0)
    {
        anchor[axis] = normal[axis] * heights[heights.len() / 2];
    }
    let index = |p: [f64; 3], axis: usize| (p[axis] - anchor[axis]) / spacing[axis];
    let first: [f64; 3] = from_fn(|axis| index(low, axis).ceil() - 1.0);
    let size = from_fn(|axis| (index(high, axis).floor() - first[axis] + 2.0) as u64);
    let origin = from_fn(|axis| anchor[axis] + first[axis] * spacing[axis]);
    let steps = from_fn(|axis| from_fn(|other| if other == axis { spacing[axis] } else { 0.0 }));
    Grid::new(size, origin, steps)
}

/// The grid with this `spacing` along the axes of `grid`, which starts at the same corner and
/// covers it.
pub(super) fn respaced(grid: &Grid, spacing: [f64; 3]) -> Result<Grid, LabelError> {
    let ratios: [f64; 3] = from_fn(|axis| spacing[axis] / grid.spacing()[axis]);
    // The spacing in a file has been rounded, and a sliver of a voxel is not worth another.
    let size = from_fn(|axis| {
        (grid.size()[axis] as f64 / ratios[axis] - 1e-3)
            .ceil()
            .max(1.0) as u64
    });
    let steps = from_fn(|axis| grid.steps()[axis].map(|x| x * ratios[axis]));
    let first_centre = grid.point(ratios.map(|ratio| (ratio - 1.0) / 2.0));
    Grid::new(size, first_centre, steps)
}

/// A warning if the structure `name` has none of its voxels in `grid`, or if any of its `points` is
/// beyond that.
pub(super) fn coverage_warning(
    name: &str,
    is_empty: bool,
    grid: &Grid,
    mut points: impl Iterator<Item = [f64; 3]>,
) -> Option<String> {
    // The grid reaches half a voxel beyond its outer centres, and a thousandth is allowed for
    // rounding.
    let is_beyond = |p: [f64; 3]| {
        let index = grid.index(p);
        (0..3).any(|axis| index[axis] < -0.501 || index[axis] > grid.size()[axis] as f64 - 0.499)
    };
    let problem = match (is_empty, points.any(is_beyond)) {
        (true, true) => {
            "it has no voxel, since it lies outside the grid; check that both are in the same \
             coordinates"
        }
        (true, false) => "it has no voxel, since it holds the centre of none",
        (false, true) => "it reaches beyond the grid, and is cut off there",
        (false, false) => return None,
    };
    Some(format!("structure {name:?}: {problem}"))
}
