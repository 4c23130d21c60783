//! The facets of a hull, in any dimension.

use simplex_mesh::RIM;
use smallvec::SmallVec;

/// The corners of a facet, or its neighbours opposite those.
pub(crate) type Indices = SmallVec<[u32; 4]>;

/// A simplex on the boundary of a hull.
#[derive(Clone)]
pub(crate) struct Facet {
    pub(crate) corners: Indices,
    /// The facet opposite each corner.
    pub(crate) neighbours: Indices,
}

impl Facet {
    /// Reverses the orientation.
    pub(crate) fn turn_over(&mut self) {
        self.corners.swap(0, 1);
        self.neighbours.swap(0, 1);
    }
}

/// The `facets` that are there, numbered anew. A neighbour that is not there becomes [`RIM`].
pub(crate) fn compact(facets: Vec<Option<Facet>>) -> Vec<Facet> {
    let mut numbers = vec![RIM; facets.len()];
    let mut kept = Vec::new();
    for (number, facet) in numbers.iter_mut().zip(facets) {
        if let Some(facet) = facet {
            *number = kept.len() as u32;
            kept.push(facet);
        }
    }
    for neighbour in kept.iter_mut().flat_map(|facet| &mut facet.neighbours) {
        *neighbour = numbers[*neighbour as usize];
    }
    kept
}

/// The corners of one facet after another.
pub(crate) fn flat_corners(facets: &[Facet]) -> Vec<u32> {
    facets
        .iter()
        .flat_map(|facet| &facet.corners)
        .copied()
        .collect()
}

/// The neighbours of one facet after another.
pub(crate) fn flat_neighbours(facets: &[Facet]) -> Vec<u32> {
    facets
        .iter()
        .flat_map(|facet| &facet.neighbours)
        .copied()
        .collect()
}
