//! The region inside an odd number of rings, and which points it holds.

use geom_predicates::vector::{between, difference, distance, sides, unit};
use geom_predicates::{Point2, orient2d};

use crate::bounds::Bounds;

/// The edges of the rings, sorted into level bands so that a query meets few.
pub(crate) struct BandedPolygon {
    bounds: Bounds<2>,
    band_height: f64,
    /// The edges that reach into each band, each from its lower end to its higher.
    bands: Vec<Vec<[Point2; 2]>>,
}

impl BandedPolygon {
    pub(crate) fn new(rings: &[Vec<Point2>]) -> Self {
        let bounds = Bounds::around(rings.iter().flatten().copied());
        let upward = |[a, b]: [Point2; 2]| if a[1] < b[1] { [a, b] } else { [b, a] };
        let edges: Vec<_> = rings
            .iter()
            .flat_map(|ring| sides(ring))
            .filter(|[a, b]| a[1] != b[1])
            .map(upward)
            .collect();

        // With bands four times as high as the mean edge, most edges are in only one.
        let rise: f64 = edges.iter().map(|[a, b]| b[1] - a[1]).sum();
        let band_height = (4.0 * rise).max(bounds.sides()[1]) / edges.len().max(1) as f64;
        let mut polygon = Self {
            bounds,
            band_height,
            bands: Vec::new(),
        };
        let band_count = polygon.band(bounds.high[1]) + 1;
        polygon.bands.resize(band_count, Vec::new());
        for [lower, upper] in edges {
            for band in polygon.band(lower[1])..=polygon.band(upper[1]) {
                polygon.bands[band].push([lower, upper]);
            }
        }
        polygon
    }

    /// Whether `p` is inside, exactly. A point on a ring is taken to be a little to the right of
    /// where it is, and far less above. So of two regions that share an edge, just one holds it.
    pub(crate) fn contains(&self, p: Point2) -> bool {
        let is_to_the_right = |&[a, b]: &[Point2; 2]| orient2d([a, b, p]).is_positive();
        self.edges_at(p[1]).filter(is_to_the_right).count() % 2 == 1
    }

    /// Where the level line at `y` crosses the rings, in ascending order.
    pub(crate) fn crossings(&self, y: f64) -> Vec<f64> {
        let crossing = |[a, b]: [Point2; 2]| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
        let mut crossings: Vec<_> = self.edges_at(y).map(crossing).collect();
        crossings.sort_by(f64::total_cmp);
        crossings
    }

    /// The edges that span the height `y`. An edge includes its lower end, and not its upper.
    fn edges_at(&self, y: f64) -> impl Iterator<Item = [Point2; 2]> {
        let band = self.bands.get(self.band(y)).map_or(&[][..], Vec::as_slice);
        band.iter()
            .copied()
            .filter(move |[a, b]| a[1] <= y && y < b[1])
    }

    /// Rounding keeps the order of heights, so an edge is in the band of every height that it
    /// spans.
    fn band(&self, y: f64) -> usize {
        ((y - self.bounds.low[1]) / self.band_height) as usize
    }
}

/// Points at equal steps of about `spacing` along `ring`, each with the unit normal to its right.
///
/// The normal is that of the chord between the points on either side, which evens out the steps of
/// pixels.
pub(crate) fn stations(
    ring: &[Point2],
    spacing: f64,
) -> impl Iterator<Item = (Point2, Point2)> + use<> {
    const FEWEST: f64 = 8.0;
    let perimeter: f64 = sides(ring).map(|[a, b]| distance(a, b)).sum();
    let step = perimeter / (perimeter / spacing).ceil().max(FEWEST);
    let mut points = Vec::new();
    // The distance from the start of the current edge to the next station.
    let mut ahead = step / 2.0;
    for [a, b] in sides(ring) {
        let length = distance(a, b);
        while ahead < length {
            points.push(between(a, b, ahead / length));
            ahead += step;
        }
        ahead -= length;
    }

    let count = points.len();
    (0..count).map(move |at| {
        let before = points[(at + count - 1) % count];
        let after = points[(at + 1) % count];
        let [x, y] = unit(difference(&after, &before));
        (points[at], [y, -x])
    })
}
