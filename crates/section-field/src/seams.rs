//! Closes the seams between labels that were filled in one by one.
//!
//! Where two labels touch, their boundaries are the same on each drawn slice, but need not be
//! between them. A voxel that has one of the two below it and the other above is then no
//! background.

use label_map::{LabelMap, Mask, Run};
use rustc_hash::FxHashSet;

/// For each segment, the voxels of seams that it is to take where no other has. `given` has the
/// drawn slices, whose segments do not overlap, and `added` what has been filled in.
pub(crate) fn seams(given: &LabelMap, added: &LabelMap) -> Vec<Mask> {
    let mut runs = Vec::new();
    for (at, segment) in given.segments.iter().enumerate() {
        runs.extend(segment.mask.runs().iter().map(|&run| (run, at)));
    }
    runs.sort();
    let slices: Vec<_> = runs.chunk_by(|(a, _), (b, _)| a.slice == b.slice).collect();
    let neighbours = neighbours(&slices);

    let mut seams = vec![Vec::new(); given.segments.len()];
    for [below, above] in slices.array_windows() {
        let [first, last] = [below, above].map(|slice| slice[0].0.slice);
        for (run, owners) in columns(below, above).filter(|(_, owners)| neighbours.contains(owners))
        {
            for slice in first + 1..last {
                // The label of the nearer slice comes first. One that has ended does not begin
                // again.
                let [lower, upper] = owners;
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
fn neighbours(slices: &[&[(Run, usize)]]) -> FxHashSet<[usize; 2]> {
    let mut neighbours = FxHashSet::default();
    for slice in slices {
        let longer = |&(run, owner): &(Run, usize)| {
            (
                Run {
                    end: run.end.saturating_add(1),
                    ..run
                },
                owner,
            )
        };
        let raised = |&(run, owner): &(Run, usize)| {
            (
                Run {
                    row: run.row + 1,
                    ..run
                },
                owner,
            )
        };
        for moved in [
            slice.iter().map(longer).collect::<Vec<_>>(),
            slice.iter().map(raised).collect(),
        ] {
            for (_, [a, b]) in columns(&moved, slice).filter(|(_, [a, b])| a != b) {
                neighbours.extend([[a, b], [b, a]]);
            }
        }
    }
    neighbours
}

/// The stretches that a run of `below` and a run of `above` both cover, with the segments of the
/// two.
fn columns<'a>(
    below: &'a [(Run, usize)],
    above: &'a [(Run, usize)],
) -> impl Iterator<Item = (Run, [usize; 2])> + 'a {
    below.iter().flat_map(move |&(low, lower)| {
        let first = above.partition_point(|(high, _)| (high.row, high.end) <= (low.row, low.start));
        let over = above[first..]
            .iter()
            .take_while(move |(high, _)| high.row == low.row && high.start < low.end);
        over.map(move |&(high, upper)| {
            (
                Run {
                    start: low.start.max(high.start),
                    end: low.end.min(high.end),
                    ..low
                },
                [lower, upper],
            )
        })
    })
}
