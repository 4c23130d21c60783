//! From a function of space to voxels.

use std::array::from_fn;
use std::ops::Range;

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use crate::bounds::Bounds;

/// The voxels of `grid` whose centres are in `bounds` and are `inside`.
pub(crate) fn mask(grid: &Grid, bounds: Bounds<3>, inside: impl Fn(Point3) -> bool + Sync) -> Mask {
    mask_by_stretches(
        grid,
        bounds,
        |_| true,
        |p| RowStretch {
            is_inside: inside(p),
            more: 0,
        },
    )
}

/// What is known at the centre of a voxel.
pub(crate) struct RowStretch {
    pub(crate) is_inside: bool,
    /// How many of the voxels after it in its row are known to be the same.
    pub(crate) more: usize,
}

/// [`mask`] on the slices that are `wanted`, skipping the voxels that `look` already vouches for.
pub(crate) fn mask_by_stretches(
    grid: &Grid,
    bounds: Bounds<3>,
    wanted: impl Fn(usize) -> bool,
    look: impl Fn(Point3) -> RowStretch + Sync,
) -> Mask {
    let indices = bounds.mapped(|p| grid.index(p));
    let [columns, rows, slices]: [Range<usize>; 3] = from_fn(|axis| {
        let first = indices.low[axis].floor() as usize;
        first..((indices.high[axis].ceil() + 1.0) as usize).min(grid.size()[axis])
    });
    let runs = work_share::map(slices.filter(|&k| wanted(k)), |k| {
        let mut runs = Vec::new();
        for j in rows.clone() {
            // The voxels from `start` up to `i` are inside.
            let mut start = columns.start;
            let mut i = start;
            while i < columns.end {
                let stretch = look(centre(grid, [i, j, k]));
                let next = i.saturating_add(stretch.more).min(columns.end - 1) + 1;
                if !stretch.is_inside {
                    if start < i {
                        runs.push(Run::new(k, j, start..i));
                    }
                    start = next;
                }
                i = next;
            }
            if start < i {
                runs.push(Run::new(k, j, start..i));
            }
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
