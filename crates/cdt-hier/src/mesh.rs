//! The result for one region.

use simplex_mesh::MeshView;
use site_order::Duplicate;

use crate::Algorithm;
use crate::region::Edge;

/// The constrained Delaunay triangles of a [`Region`](crate::Region), under the tie rule.
///
/// Points and edges outside the region are in no triangle. A region without area has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "[f64; D]: serde::Serialize",
        deserialize = "[f64; D]: serde::Deserialize<'de>"
    ))
)]
pub struct RegionMesh<const D: usize = 2> {
    /// The region's points in their order, and then those that were added.
    pub points: Vec<[f64; D]>,
    /// How many were added. Their further coordinates are the mean of those known on the edges that
    /// meet there.
    pub added: usize,
    /// The corners of each triangle, counterclockwise.
    pub cells: Vec<[u32; 3]>,
    /// The triangle opposite each corner, or [`RIM`](crate::RIM).
    pub neighbours: Vec<[u32; 3]>,
    /// For each triangle, how many of the region's holes lie around it: 1 on an island in a lake.
    pub depths: Vec<u32>,
    /// The sides of triangles that lie on rings and constraints, each once.
    pub constraints: Vec<Constraint>,
    /// The points that repeat earlier ones in x and y. The first stands for them, with its further
    /// coordinates. Where one of those is NaN, it takes theirs.
    pub duplicates: Vec<Duplicate>,
    /// The algorithm that built the triangles.
    pub algorithm: Algorithm,
    /// The number of elementary steps: a measure of the cost that no clock affects.
    pub work: u64,
    /// The pieces of the boundary edges that were cut, each edge's in order.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) splits: Vec<Edge>,
    /// Whether the edges were cut together with those of other regions.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) joint: bool,
}

/// An edge of the triangulation that the input asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Constraint {
    /// The points at its ends, the lexicographically less first.
    pub ends: [u32; 2],
    /// The points at the ends of the input edge that it is a part of. Of several, this is the first
    /// given.
    pub source: [u32; 2],
}

impl Constraint {
    /// For layers that split constraints: the piece of `source` between `ends`.
    #[doc(hidden)]
    pub fn new(ends: [u32; 2], source: [u32; 2]) -> Self {
        Self { ends, source }
    }
}

impl<const D: usize> RegionMesh<D> {
    /// The triangles, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, D, 3> {
        MeshView::new(&self.points, &self.cells).with_neighbours(&self.neighbours)
    }

    /// Gives each point that stands for others the further coordinates that it lacks and they have.
    pub(crate) fn complete_from_duplicates(&mut self) {
        for duplicate in &self.duplicates {
            let later = self.points[duplicate.index as usize];
            let first = &mut self.points[duplicate.first as usize];
            for (own, other) in first.iter_mut().zip(later) {
                if own.is_nan() {
                    *own = other;
                }
            }
        }
    }
}
