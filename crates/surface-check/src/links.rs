//! Checks that triangles form an oriented manifold.

use smallvec::{SmallVec, smallvec};

use crate::SurfaceFault;

/// Whether an edge may have a triangle on one side only.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rim {
    Allowed,
    Refused,
}

/// The number of edges on the rim.
pub(crate) fn check(triangles: &[[u32; 3]], rim: Rim) -> Result<usize, SurfaceFault> {
    // Each corner of each triangle, followed by the other two.
    let mut wedges: Vec<_> = triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
        .collect();
    wedges.sort_unstable();
    if let Some([wedge, _]) = wedges.array_windows().find(|[a, b]| a[..2] == b[..2]) {
        return Err(SurfaceFault::Branching(wedge[0], wedge[1]));
    }
    let mut rim_edges = 0;
    for star in wedges.chunk_by(|a, b| a[0] == b[0]) {
        let after = |at: usize| {
            star.binary_search_by_key(&star[at][2], |wedge| wedge[1])
                .ok()
        };
        let mut is_first: SmallVec<[bool; 32]> = smallvec![true; star.len()];
        for at in (0..star.len()).filter_map(after) {
            is_first[at] = false;
        }
        let first = is_first.iter().position(|&is_first| is_first);
        if let (Some(at), Rim::Refused) = (first, rim) {
            return Err(SurfaceFault::Open(star[at][0], star[at][1]));
        }
        rim_edges += usize::from(first.is_some());
        let start = first.unwrap_or(0);
        if std::iter::successors(Some(start), |&at| after(at).filter(|&next| next != start)).count()
            < star.len()
        {
            return Err(SurfaceFault::Pinched(star[0][0]));
        }
    }
    Ok(rim_edges)
}
