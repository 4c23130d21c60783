//! Closes the seams between labels that were filled in one by one.
//!
//! Where two labels touch, their boundaries are the same on each drawn slice, but need not be
//! between them. A voxel that has one of the two below it and the other above is then no
//! background.

use label_map::{LabelMap, Mask, Run};
use rustc_hash::FxHashSet;

/// A run, with the position of the segment that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OwnedRun {
    run: Run,
    owner: usize,
}

/// For each segment, the voxels of seams that it is to take where no other has. `given` has the
/// drawn slices, whose segments do not overlap, and `added` what has been filled in.
pub(crate) fn seams(given: &LabelMap, added: &LabelMap) -> Vec<Mask> {
    let mut runs = Vec::new();
    for (owner, segment) in given.segments.iter().enumerate() {
        runs.extend(
            segment
                .mask
                .runs()
                .iter()
                .map(|&run| OwnedRun { run, owner }),
        );
    }
    runs.sort();
    let slices: Vec<_> = runs.chunk_by(|a, b| a.run.slice == b.run.slice).collect();
    let neighbours = neighbours(&slices);

    let mut seams = vec![Vec::new(); given.segments.len()];
    for [below, above] in slices.array_windows() {
        let [first, last] = [below, above].map(|slice| slice[0].run.slice);
        for (run, [lower, upper]) in overlaps(below, above) {
            if !neighbours.contains(&[lower, upper]) {
                continue;
            }
            for slice in first + 1..last {
                // The label of the nearer slice comes first. One that has ended does not begin
                // again.
                let by_nearness = if slice - first <= last - slice {
                    [lower, upper]
                } else {
                    [upper, lower]
                };
                let is_there =
                    |&owner: &usize| !added.segments[owner].mask.slice(slice.into()).is_empty();
                if let Some(owner) = by_nearness.into_iter().find(is_there) {
                    seams[owner].push(Run { slice, ..run });
                }
            }
        }
    }
    seams.into_iter().map(Mask::from_runs).collect()
}

/// The pairs of segments that touch within any of `slices`, both ways round.
fn neighbours(slices: &[&[OwnedRun]]) -> FxHashSet<[usize; 2]> {
    let mut neighbours = FxHashSet::default();
    for &slice in slices {
        // Two runs touch if they overlap once one of them is a voxel longer, or a row farther on.
        let mut longer = slice.to_vec();
        for OwnedRun { run, .. } in &mut longer {
            run.end = run.end.saturating_add(1);
        }
        let mut next_row = slice.to_vec();
        for OwnedRun { run, .. } in &mut next_row {
            run.row += 1;
        }

        for (_, [a, b]) in overlaps(&longer, slice).chain(overlaps(&next_row, slice)) {
            if a != b {
                neighbours.extend([[a, b], [b, a]]);
            }
        }
    }
    neighbours
}

/// The stretches that a run of `below` and a run of `above` both cover, whatever their slices, with
/// the owners of the two.
fn overlaps<'a>(
    below: &'a [OwnedRun],
    above: &'a [OwnedRun],
) -> impl Iterator<Item = (Run, [usize; 2])> + 'a {
    below.iter().flat_map(move |&OwnedRun { run, owner }| {
        let is_before = |other: &OwnedRun| (other.run.row, other.run.end) <= (run.row, run.start);
        let meets = move |other: &&OwnedRun| other.run.row == run.row && other.run.start < run.end;
        let first = above.partition_point(is_before);
        above[first..].iter().take_while(meets).map(move |other| {
            let start = run.start.max(other.run.start);
            let end = run.end.min(other.run.end);
            (Run { start, end, ..run }, [owner, other.owner])
        })
    })
}
