//! Checks that no triangle is flat, and that triangles meet only in the corners and edges that they
//! share.

use geom_predicates::Point3;

use crate::SurfaceFault;
use crate::boxes::{Tree, bounds, bounds_of, tree};
use crate::crossing::{cross, projection_axis};

/// The triangles in one job of [`check_pairs`].
const PAIRS_BATCH: usize = 1024;

/// The triangles that [`any_crossing`] tries to clear with one query.
const QUERY_BATCH: usize = 256;

/// Checks that each triangle has finite corners that are not on a line.
pub(crate) fn check_each(points: &[Point3], triangles: &[[u32; 3]]) -> Result<(), SurfaceFault> {
    let is_sound = |&v: &u32| {
        points
            .get(v as usize)
            .is_some_and(|p| p.iter().all(|x| x.is_finite()))
    };
    for (at, triangle) in triangles.iter().enumerate() {
        if !triangle.iter().all(is_sound) {
            return Err(SurfaceFault::BadCorner(at));
        }
        let corners = triangle.map(|v| points[v as usize]);
        if projection_axis(corners).is_none() {
            return Err(SurfaceFault::Flat(at));
        }
    }
    Ok(())
}

/// Checks that no two triangles cross or touch, and returns their tree. None may be flat.
///
/// The fault names the least pair, whatever the number of threads.
pub(crate) fn check_pairs(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Tree, SurfaceFault> {
    let tree = tree(points, triangles);
    let first_crossing = |at: usize| {
        let near = tree.locate_in_envelope_intersecting(bounds_of(points, triangles[at]));
        let later = near
            .map(|other| other.data as usize)
            .filter(|&other| other > at);
        let crossing = later.filter(|&other| cross(points, triangles[at], triangles[other]));
        crossing
            .min()
            .map(|other| SurfaceFault::Crossing(at, other))
    };

    let count = triangles.len();
    let batches = (0..count)
        .step_by(PAIRS_BATCH)
        .map(|from| from..count.min(from + PAIRS_BATCH));
    let faults = work_share::map(batches, |mut batch| batch.find_map(first_crossing));
    match faults.into_iter().flatten().next() {
        Some(fault) => Err(fault),
        None => Ok(tree),
    }
}

/// Whether one of `few` triangles crosses another of `all`, which they are among. None may be flat.
pub(crate) fn any_crossing(points: &[Point3], few: &[[u32; 3]], all: &[[u32; 3]]) -> bool {
    let tree = tree(points, few);
    let crosses = |&triangle: &[u32; 3]| {
        let near = tree.locate_in_envelope_intersecting(bounds_of(points, triangle));
        near.map(|other| few[other.data as usize])
            .any(|other| other != triangle && cross(points, triangle, other))
    };
    // Triangles that follow each other lie together, so one query clears most batches.
    let is_near = |batch: &[[u32; 3]]| {
        let corners: Vec<_> = batch
            .as_flattened()
            .iter()
            .map(|&v| points[v as usize])
            .collect();
        tree.locate_in_envelope_intersecting(bounds(&corners))
            .next()
            .is_some()
    };
    let has_crossing = |batch: &[[u32; 3]]| is_near(batch) && batch.iter().any(crosses);
    work_share::map(all.chunks(QUERY_BATCH), has_crossing).contains(&true)
}
