//! The contours of a mask, slice by slice.
//!
//! A contour passes midway between each voxel of the mask and each neighbour that is not, as in
//! marching squares. So it parts their centres exactly, and two labels that touch share their
//! contour. Voxels that share only a corner are joined.

use geom_predicates::Point3;

use crate::{Grid, Mask, Run};

/// A voxel of the slice, or a step between two.
type Pair = [i32; 2];

impl Mask {
    /// The contours of its slices across `axis`, as points of `grid`. They neither cross nor touch,
    /// and in each slice a voxel is in the mask exactly when its centre is inside an odd number of
    /// them.
    ///
    /// # Panics
    /// If `axis` is not 0, 1 or 2.
    pub fn contours(&self, grid: &Grid, axis: usize) -> Vec<Vec<Point3>> {
        let sliced = self.sliced_across(axis);
        let mut contours = Vec::new();
        for runs in sliced.runs().chunk_by(|a, b| a.slice == b.slice) {
            let place = |[x, y]: Pair| {
                let mut index = [
                    f64::from(x) / 2.0,
                    f64::from(y) / 2.0,
                    f64::from(runs[0].slice),
                ];
                index.swap(axis, 2);
                grid.point(index)
            };
            // Each contour passes the start of some run.
            let mut is_passed = vec![false; runs.len()];
            for first in 0..runs.len() {
                if !is_passed[first] {
                    let ring = follow(runs, first, &mut is_passed);
                    contours.push(corners(&ring).map(place).collect());
                }
            }
        }
        contours
    }
}

/// The points of the contour through the start of the run `first`, in halves of a voxel. Marks in
/// `is_passed` each run whose start it passes.
///
/// The walk is at one side of a voxel of the mask at a time: the side that faces `outward`.
fn follow(runs: &[Run], first: usize, is_passed: &mut [bool]) -> Vec<Pair> {
    const LEFT: Pair = [-1, 0];
    let add = |a: Pair, b: Pair| [a[0] + b[0], a[1] + b[1]];
    let start = [runs[first].start.into(), runs[first].row.into()];

    //  diagonal | ahead
    //  ---------+--------    ^
    //   outside | voxel      | forward
    //       <-- outward
    let mut points = Vec::new();
    let mut voxel = start;
    let mut outward = LEFT;
    loop {
        // The middle of that side, in halves of a voxel.
        points.push(add(add(voxel, voxel), outward));
        if outward == LEFT
            && let Some(at) = run_at(runs, voxel)
        {
            is_passed[at] = true;
        }

        // Turn outward if the mask is there, else go straight on, else turn round this voxel.
        let forward = [-outward[1], outward[0]];
        let ahead = add(voxel, forward);
        let diagonal = add(ahead, outward);
        if run_at(runs, diagonal).is_some() {
            voxel = diagonal;
            outward = forward.map(|x| -x);
        } else if run_at(runs, ahead).is_some() {
            voxel = ahead;
        } else {
            outward = forward;
        }
        if voxel == start && outward == LEFT {
            return points;
        }
    }
}

/// Which of the `runs` of one slice holds the voxel.
fn run_at(runs: &[Run], [i, j]: Pair) -> Option<usize> {
    let at = runs.partition_point(|run| (i32::from(run.row), i32::from(run.end)) <= (j, i));
    let run = runs.get(at)?;
    let holds = i32::from(run.row) == j && i32::from(run.start) <= i;
    holds.then_some(at)
}

/// The points at which `ring` turns.
fn corners(ring: &[Pair]) -> impl Iterator<Item = Pair> {
    let turns = |&at: &usize| {
        let before = ring[(at + ring.len() - 1) % ring.len()];
        let after = ring[(at + 1) % ring.len()];
        (0..2).any(|axis| before[axis] + after[axis] != 2 * ring[at][axis])
    };
    (0..ring.len()).filter(turns).map(|at| ring[at])
}
