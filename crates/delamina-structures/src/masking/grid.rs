//! The grid of the result.

use std::array::from_fn;

use delamina_io::{Frame, GridFile};
use section_field::{Field, Grid, LabelError, Materials};

/// Where the voxels of the result are.
pub(super) struct Target {
    /// As it is written, and what its coordinates then mean.
    pub(super) grid: Grid,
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
        if image
            .frame
            .space
            .zip(frame.space)
            .is_some_and(|(theirs, ours)| theirs != ours)
        {
            sampled = sampled.half_turned();
        }
        if let Some((theirs, ours)) = image.frame.unit.zip(frame.unit) {
            sampled = sampled.scaled(theirs / ours)?;
        }
        let references = image.frame.reference.as_ref().zip(frame.reference.as_ref());
        let warning = references.is_some_and(|(theirs, ours)| theirs != ours).then(|| {
            "the structures and the image are in different frames of reference, so they may not line up"
                .to_owned()
        });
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
    Grid::new(
        size,
        origin,
        from_fn(|axis| from_fn(|other| if other == axis { spacing[axis] } else { 0.0 })),
    )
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
    Grid::new(
        size,
        grid.point(ratios.map(|ratio| (ratio - 1.0) / 2.0)),
        steps,
    )
}
