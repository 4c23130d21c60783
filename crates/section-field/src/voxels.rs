//! The structures of a label map, as shares of the cells of a lattice.

use contour_solid::{Control, Reconstruction};
use label_map::{Grid, LabelError, LabelMap, Mask, Run};

use crate::FieldError;
use crate::filling::{Filling, sliced_across};
use crate::lattice::{Lattice, grid_of_bricks};
use crate::stack::Closing;

/// A thick slice is cut into at most so many. Each count is odd, so that the middle one is the
/// slice itself.
const THINNER: [usize; 3] = [7, 5, 3];

/// The same structures on thinner slices that follow their motion, if the slices of `map` are far
/// thicker than its pixels.
pub(crate) fn with_thin_slices(
    map: &LabelMap,
    control: &Control,
) -> Result<Option<LabelMap>, FieldError> {
    let axis = map.grid.slice_axis();
    let spacing = map.grid.spacing();
    let pixel = spacing[(axis + 1) % 3].max(spacing[(axis + 2) % 3]);
    // Take the greatest count that leaves slices about as thick as a pixel or more, and whose grid
    // is within the limits.
    let mut counts = THINNER
        .into_iter()
        .filter(|&count| count as f64 <= spacing[axis] / pixel + 0.5);
    let with_grid = |count| Some((count, thinner(&map.grid, axis, count).ok()?));
    let Some((count, grid)) = counts.find_map(with_grid) else {
        return Ok(None);
    };

    // Each given slice becomes the middle one of its thin slices, and the rest are filled in.
    let mut sliced = sliced_across(map, axis)?;
    sliced.grid = sliced_across(&LabelMap::new(grid, Vec::new()), axis)?.grid;
    for segment in &mut sliced.segments {
        let spread = |run: &Run| {
            let slice = usize::from(run.slice) * count + count / 2;
            Run::new(slice, run.row.into(), run.columns())
        };
        segment.mask = Mask::from_runs(segment.mask.runs().iter().map(spread).collect());
    }

    // An empty slice of the map is truly empty, so only neighbouring slices are joined.
    let options = Reconstruction::new()
        .max_gap(1.5 * spacing[axis])
        .thickness(spacing[axis]);
    let filling = Filling {
        options,
        closing: Closing::AsVoxels,
        control,
    };
    filling.fill(&mut sliced, |_| true)?;
    let segments = sliced_across(&sliced, axis)?.segments;
    Ok(Some(LabelMap::new(grid, segments)))
}

/// `grid` with each slice across `axis` cut into `count`.
fn thinner(grid: &Grid, axis: usize, count: usize) -> Result<Grid, LabelError> {
    let mut size = grid.size().map(|side| side as u64);
    let mut steps = grid.steps();
    let mut first = [0.0; 3];
    size[axis] *= count as u64;
    steps[axis] = steps[axis].map(|x| x / count as f64);
    first[axis] = -((count / 2) as f64) / count as f64;
    Grid::new(size, grid.point(first), steps)
}

/// 1 at the voxels of `mask` and 0 around them, with room for the surface to move by `margin`.
pub(crate) fn indicator(grid: &Grid, mask: &Mask, margin: f64) -> Result<Lattice, LabelError> {
    let ranges = mask.bounds().unwrap_or_default();
    let spare = grid
        .spacing()
        .map(|step| (margin / step).min(f64::from(u16::MAX)) as usize + 2);
    let offset: [isize; 3] =
        std::array::from_fn(|axis| spare[axis] as isize - ranges[axis].start as isize);
    let size = std::array::from_fn(|axis| (ranges[axis].len() + 2 * spare[axis]) as u64);
    // The centres of a coarser grid often lie just between two voxels. A nudge gives each such tie
    // to the lower one.
    let origin = grid.point(offset.map(|x| 1e-4 - x as f64));
    let bricks = grid_of_bricks(size, origin, grid.steps())?;
    Ok(Lattice::indicator(bricks, &mask.moved(offset)))
}
