//! From a function of space to voxels.

use std::array::from_fn;
use std::ops::Range;

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use crate::bounds::Bounds;

/// The voxels of `grid` whose centres are in `bounds` and are `inside`.
pub(crate) fn mask(grid: &Grid, bounds: Bounds<3>, inside: impl Fn(Point3) -> bool + Sync) -> Mask {
    let indices = bounds.mapped(|p| grid.index(p));
    let [columns, rows, slices]: [Range<usize>; 3] = from_fn(|axis| {
        let first = indices.low[axis].floor() as usize;
        first..((indices.high[axis].ceil() + 1.0) as usize).min(grid.size()[axis])
    });
    let runs = work_share::map(slices, |k| {
        let mut runs = Vec::new();
        for j in rows.clone() {
            runs.extend(Run::where_true(k, j, columns.clone(), |i| inside(centre(grid, [i, j, k]))));
        }
        runs
    });
    Mask::from_runs(runs.concat())
}

#[inline]
pub(crate) fn centre(grid: &Grid, voxel: [usize; 3]) -> Point3 {
    grid.point(voxel.map(|index| index as f64))
}

/// The gradient of `value` at `p`, by differences over `reach` to either side.
pub(crate) fn gradient(value: impl Fn(Point3) -> f64, p: Point3, reach: f64) -> Point3 {
    from_fn(|axis| {
        let [before, after] = [-reach, reach].map(|offset| {
            let mut q = p;
            q[axis] += offset;
            value(q)
        });
        (after - before) / (2.0 * reach)
    })
}
