//! What is drawn in a layer, as ranges of one array of points.

use std::ops::Range;

use geom_predicates::Point2;

use crate::RegionError;
use crate::region::{check, place};

/// Polygons, lines and spot points, each given by positions in one array of points.
///
/// Each polygon is a region of its own, so polygons that overlap are each covered. Lines and spots
/// go to every polygon that they reach, and neighbours agree on the vertices that these put on a
/// shared edge. Without polygons, the region is the convex hull of all the points.
///
/// ```
/// use cdt_hier::{Constrained, Crossings, Layer};
///
/// let west = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
/// let east = [[2.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 2.0]];
/// let points = [&west[..], &east, &[[1.0, 1.0], [3.0, 1.0]]].concat();
/// let layer = Layer::new(&points).polygon([0..4]).polygon([4..8]).line(8..10);
/// let mesh = Constrained::new().crossings(Crossings::Split).layer(&layer)?;
/// assert_eq!(mesh.added, [[2.0, 1.0]]);
/// assert_eq!(mesh.regions, [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
/// # Ok::<(), cdt_hier::LayerError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Layer<'a, const D: usize = 2> {
    pub(super) points: &'a [[f64; D]],
    /// The points of each ring.
    pub(super) rings: Vec<Range<usize>>,
    /// The rings of each polygon.
    pub(super) polygons: Vec<Range<usize>>,
    pub(super) lines: Vec<Range<usize>>,
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) spots: Vec<Range<usize>>,
    pub(super) seeds: Option<Seeds<'a>>,
    pub(super) is_welded: bool,
}

/// The arguments of [`Layer::seeds`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Seeds<'a> {
    pub(super) holes: &'a [Point2],
    pub(super) zones: &'a [Point2],
}

impl<'a, const D: usize> Layer<'a, D> {
    /// A layer over `points`, with nothing drawn yet.
    pub fn new(points: &'a [[f64; D]]) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// Adds a polygon, whose first ring is its shell. Polygons are numbered from 0.
    pub fn polygon(mut self, rings: impl IntoIterator<Item = Range<usize>>) -> Self {
        let first = self.rings.len();
        self.rings.extend(rings);
        self.polygons.push(first..self.rings.len());
        self
    }

    /// Adds a breakline.
    pub fn line(mut self, points: Range<usize>) -> Self {
        self.lines.push(points);
        self
    }

    /// Adds single constraints.
    pub fn edges(mut self, edges: &[[u32; 2]]) -> Self {
        self.edges.extend_from_slice(edges);
        self
    }

    /// Adds isolated points.
    pub fn spots(mut self, points: Range<usize>) -> Self {
        self.spots.push(points);
        self
    }

    /// Treats constraints as walls, as a `.poly` file does. What they do not shut off from the
    /// outside, or from a seed in `holes`, is removed. The rest gets the
    /// [zone](crate::LayerMesh::zones) of the seed in `zones` that reaches it.
    pub fn seeds(self, holes: &'a [[f64; 2]], zones: &'a [[f64; 2]]) -> Self {
        Self {
            seeds: Some(Seeds { holes, zones }),
            ..self
        }
    }

    /// Makes one mesh of all polygons. They share their vertices, split each other's edges, and
    /// have neighbours across their borders. Where polygons overlap, the smallest takes the area.
    ///
    /// ```
    /// use cdt_hier::{Constrained, Layer};
    ///
    /// let plate = [[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [0.0, 6.0]];
    /// let points = [&plate[..], &[[2.0, 2.0], [4.0, 2.0], [3.0, 4.0]]].concat();
    /// let layer = Layer::new(&points).polygon([0..4]).polygon([4..7]).weld();
    /// let mesh = Constrained::new().layer(&layer)?;
    /// assert_eq!(mesh.regions, [0, 0, 0, 0, 0, 0, 0, 1]);
    /// assert!(mesh.neighbours[7].iter().all(|&cell| cell < 7));
    /// # Ok::<(), cdt_hier::LayerError>(())
    /// ```
    pub fn weld(self) -> Self {
        Self {
            is_welded: true,
            ..self
        }
    }

    pub(super) fn rings_of(&self, polygon: usize) -> &[Range<usize>] {
        &self.rings[self.polygons[polygon].clone()]
    }

    /// The edges of all rings, then those of all lines, and then the single ones.
    pub(super) fn all_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let line_edges = |line: &Range<usize>| line.clone().skip(1).map(|end| [end - 1, end]);
        let rings = self.rings.iter().flat_map(ring_edges);
        let lines = self.lines.iter().flat_map(line_edges);
        let singles = self.edges.iter().map(|edge| edge.map(|end| end as usize));
        rings.chain(lines).chain(singles)
    }

    /// Each polygon that has points, with its bounding box.
    pub(super) fn boxes(&self) -> impl Iterator<Item = (usize, [Point2; 2])> {
        (0..self.polygons.len()).filter_map(|polygon| {
            let points = self.rings_of(polygon).iter().cloned().flatten();
            let [low, high] = site_order::bounding_box(points.map(|i| place(&self.points[i])));
            // The box of no points is inside out.
            (low <= high).then_some((polygon, [low, high]))
        })
    }

    /// Whether there is anything but polygons.
    pub(super) fn has_elements(&self) -> bool {
        !(self.lines.is_empty() && self.edges.is_empty() && self.spots.is_empty())
    }

    /// Checks that the points and seeds are finite, and that all that is drawn has its points.
    pub(super) fn check(&self) -> Result<(), RegionError> {
        check(self.points)?;
        if let Some(seeds) = &self.seeds {
            check(seeds.holes)?;
            check(seeds.zones)?;
        }

        let ranges = self.rings.iter().chain(&self.lines).chain(&self.spots);
        let needed_by_ranges = ranges.map(|range| range.start.max(range.end));
        let needed_by_edges = self.edges.iter().flatten().map(|&end| end as usize + 1);
        let needed = needed_by_ranges.chain(needed_by_edges).max().unwrap_or(0);
        if needed > self.points.len() {
            return Err(RegionError::NoSuchPoint { index: needed - 1 });
        }
        Ok(())
    }
}

/// The edges of the ring through the points of `ring`, the closing one last.
pub(super) fn ring_edges(ring: &Range<usize>) -> impl Iterator<Item = [usize; 2]> {
    let heads = ring.clone().cycle().skip(1);
    ring.clone().zip(heads).map(|(tail, head)| [tail, head])
}
