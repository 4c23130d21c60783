//! The result: the cell of each site, as polygons.

use geom_predicates::Point2;
use site_order::Duplicate;

/// The counterclockwise shell, and then the clockwise holes. No ring repeats its first corner.
pub type Polygon = Vec<Vec<Point2>>;

/// An area, shared among sites.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cells {
    /// The parts of the cell of each site. One that repeats another, or is nearest to no place in
    /// the area, has none.
    pub of_sites: Vec<Vec<Polygon>>,
    /// The parts of the area from which no site can be seen.
    pub unseen: Vec<Polygon>,
    /// The sites that repeat earlier ones.
    pub duplicates: Vec<Duplicate>,
}
