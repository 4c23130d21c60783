//! The result of a build.

use site_order::Duplicate;

/// Stands for the missing neighbour across a facet of the rim.
pub const RIM: u32 = u32::MAX;

/// The most cells in a mesh, since builders number their facets by `u32`. A stream has no such
/// limit.
pub const MAX_CELLS: u64 = (1 << 30) - 1;

/// Simplices of `N` corners over the input points: 3 for triangles, 4 for tetrahedra, and so on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "[u32; N]: serde::Serialize",
        deserialize = "[u32; N]: serde::Deserialize<'de>"
    ))
)]
pub struct Mesh<const N: usize = 4> {
    /// The input indices of each cell's corners, positively oriented.
    pub cells: Vec<[u32; N]>,
    /// For each cell, the cell opposite each corner, or [`RIM`].
    pub neighbours: Vec<[u32; N]>,
    /// The points that repeat earlier ones, and so are no cell's corner, by ascending index.
    pub duplicates: Vec<Duplicate>,
    /// How many dimensions the points span. With fewer than `N - 1` there are no cells.
    pub dimension: usize,
    /// About how many geometric tests the build made: a measure of its cost that no clock affects.
    pub work: u64,
}
