//! What is to be triangulated: rings, constraints and points.

use std::ops::Range;

use geom_predicates::Point2;
use site_order::InputError;

use crate::RegionError;

/// A part of the plane, with the points and edges that its triangles must respect.
///
/// Points are numbered from 0 in the order in which they are given. Their coordinates after x and
/// y, such as a height, are carried along. The region is what lies inside an odd number of its
/// rings or, if it has none, the convex hull of its points.
///
/// ```
/// let field = cdt_hier::Region::new()
///     .ring(&[[0.0, 0.0, 5.0], [9.0, 0.0, 5.0], [9.0, 9.0, 7.0], [0.0, 9.0, 6.0]])
///     .line(&[[1.0, 1.0, 4.0], [8.0, 2.0, 4.0]])
///     .points(&[[4.0, 6.0, 9.0]]);
/// assert_eq!(cdt_hier::triangulate(&field)?.cells.len(), 8);
/// # Ok::<(), cdt_hier::RegionError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Region<const D: usize = 2> {
    pub(crate) points: Vec<[f64; D]>,
    pub(crate) edges: Vec<Edge>,
    /// The points of the first ring.
    outline: Option<Range<usize>>,
}

/// An edge of a region, or a piece of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) ends: [u32; 2],
    /// The position, among the region's edges, of the one that it is a piece of.
    pub(crate) source: u32,
    /// Whether it parts inside from outside.
    pub(crate) boundary: bool,
}

/// Whether an edge parts inside from outside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum EdgeKind {
    Boundary,
    Constraint,
}

impl<const D: usize> Region<D> {
    /// A region with nothing in it.
    pub fn new() -> Self {
        const { assert!(D >= 2, "a point has at least x and y") };
        Self::default()
    }

    /// Adds a shell or a hole, in either direction, with or without its first point repeated at its
    /// end.
    pub fn ring(mut self, points: &[[f64; D]]) -> Self {
        let first = self.points.len();
        let count = points.len();
        self.outline.get_or_insert(first..first + count);
        let after = |i: usize| if i + 1 == first + count { first } else { i + 1 };
        let edges = (first..first + count).map(|i| [i as u32, after(i) as u32]);
        self.add_edges(edges, EdgeKind::Boundary);
        self.points(points)
    }

    /// Adds a line, such as a road or a ridge. It makes no hole, even if it is closed.
    pub fn line(mut self, points: &[[f64; D]]) -> Self {
        let first = self.points.len() as u32;
        let edges = (first + 1..first + points.len() as u32).map(|i| [i - 1, i]);
        self.add_edges(edges, EdgeKind::Constraint);
        self.points(points)
    }

    /// Adds isolated points.
    pub fn points(mut self, points: &[[f64; D]]) -> Self {
        self.points.extend_from_slice(points);
        self
    }

    /// Adds constraints between points, which are given by their numbers.
    pub fn edges(mut self, edges: &[[u32; 2]]) -> Self {
        self.add_edges(edges.iter().copied(), EdgeKind::Constraint);
        self
    }

    fn add_edges(&mut self, edges: impl Iterator<Item = [u32; 2]>, kind: EdgeKind) {
        let boundary = kind == EdgeKind::Boundary;
        let numbered = edges.zip(self.edges.len() as u32..);
        self.edges.extend(numbered.map(|(ends, source)| Edge {
            ends,
            source,
            boundary,
        }));
    }

    /// Checks that the points are finite, and that the edges have points at their ends.
    pub(crate) fn check(&self) -> Result<(), RegionError> {
        check(&self.points)?;
        match self.edges.iter().flat_map(|edge| edge.ends).max() {
            Some(end) if end as usize >= self.points.len() => Err(RegionError::NoSuchPoint {
                index: end as usize,
            }),
            _ => Ok(()),
        }
    }

    /// The first ring, if there is one.
    pub(crate) fn outline(&self) -> Option<&[[f64; D]]> {
        self.outline.clone().map(|ring| &self.points[ring])
    }
}

/// Checks x and y. A further coordinate may be NaN, as for a height that is not known.
pub(crate) fn check<const D: usize>(points: &[[f64; D]]) -> Result<(), InputError> {
    // Only if some coordinate fails are x and y copied, to be checked alone.
    if site_order::check(points).is_ok() {
        return Ok(());
    }
    let places: Vec<Point2> = points.iter().map(place).collect();
    site_order::check(&places)
}

/// x and y. -0.0 becomes 0.0, so that equal places have equal bits.
#[inline]
pub(crate) fn place<const D: usize>(point: &[f64; D]) -> Point2 {
    [point[0] + 0.0, point[1] + 0.0]
}

/// The [`place`] of `point`, as a key for a hash table.
pub(crate) fn key<const D: usize>(point: &[f64; D]) -> [u64; 2] {
    place(point).map(f64::to_bits)
}
