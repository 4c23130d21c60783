//! Checks that triangles form an oriented manifold.
//!
//! Each triangle has a *wedge* at each of its corners. On a manifold, the wedges at a point form
//! one fan, in which each wedge starts at the edge where the one before ends. The fan is closed,
//! unless the point is on the rim.

use smallvec::{SmallVec, smallvec};

use crate::SurfaceFault;

/// Whether an edge may have a triangle on one side only.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rim {
    Allowed,
    Refused,
}

/// One corner of a triangle. It turns counterclockwise from the edge to `from` to the edge to `to`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Wedge {
    pub(crate) apex: u32,
    pub(crate) from: u32,
    pub(crate) to: u32,
}

/// The three wedges of a triangle.
pub(crate) fn wedges([a, b, c]: [u32; 3]) -> [Wedge; 3] {
    [[a, b, c], [b, c, a], [c, a, b]].map(|[apex, from, to]| Wedge { apex, from, to })
}

/// Checks the fan at each point, and returns the number of edges on the rim.
pub(crate) fn check(triangles: &[[u32; 3]], rim: Rim) -> Result<usize, SurfaceFault> {
    let mut wedges: Vec<_> = triangles.iter().copied().flat_map(wedges).collect();
    wedges.sort_unstable();
    for [wedge, next] in wedges.array_windows() {
        if wedge.apex == next.apex && wedge.from == next.from {
            return Err(SurfaceFault::Branching(wedge.apex, wedge.from));
        }
    }

    // One edge of the rim starts at each point of the rim.
    let mut rim_edges = 0;
    for star in wedges.chunk_by(|a, b| a.apex == b.apex) {
        let open_start = open_start(star);
        if let Some(at) = open_start {
            if rim == Rim::Refused {
                return Err(SurfaceFault::Open(star[at].apex, star[at].from));
            }
            rim_edges += 1;
        }
        if fan_length(star, open_start.unwrap_or(0)) < star.len() {
            return Err(SurfaceFault::Pinched(star[0].apex));
        }
    }
    Ok(rim_edges)
}

/// The wedge that follows the one at `at`, among the sorted wedges `star` of one point.
fn following(star: &[Wedge], at: usize) -> Option<usize> {
    star.binary_search_by_key(&star[at].to, |wedge| wedge.from)
        .ok()
}

/// The first wedge of `star` that follows no other.
fn open_start(star: &[Wedge]) -> Option<usize> {
    let mut follows_another: SmallVec<[bool; 32]> = smallvec![false; star.len()];
    for at in 0..star.len() {
        if let Some(next) = following(star, at) {
            follows_another[next] = true;
        }
    }
    follows_another.iter().position(|&follows| !follows)
}

/// How many wedges the fan from `start` has, until it ends or comes round.
fn fan_length(star: &[Wedge], start: usize) -> usize {
    let mut length = 1;
    let mut at = start;
    while let Some(next) = following(star, at)
        && next != start
    {
        at = next;
        length += 1;
    }
    length
}
