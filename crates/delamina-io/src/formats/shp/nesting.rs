//! Grouping the rings of a Shapefile's record into polygons.
//!
//! The format lists rings in any order, and says only that shells run clockwise and holes do not.

use geom_predicates::{Sign, orient2d};

/// The rings of each polygon, shell first, in the order of the shells.
///
/// A ring is a hole of the smallest shell around it, unless both run clockwise. Every other ring is
/// a shell, so a file that winds its rings the wrong way still gets its holes. Rounding in the
/// areas only orders the search. Each hole is compared with the bounding box of each larger shell.
pub(super) fn polygons(rings: &[&[[f64; 3]]]) -> Vec<Vec<usize>> {
    let rings: Vec<_> = rings.iter().map(|points| Ring::new(points)).collect();

    // From the largest ring to the smallest, so that a shell comes before its holes.
    let mut order: Vec<_> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| rings[b].area.abs().total_cmp(&rings[a].area.abs()));

    // `reversed_shells` are those of `shells` that run counterclockwise. Each polygon is kept at
    // the index of its shell.
    let mut shells = Vec::new();
    let mut reversed_shells = Vec::new();
    let mut polygons = vec![Vec::new(); rings.len()];
    for i in order {
        let candidates = if rings[i].is_clockwise() {
            &reversed_shells
        } else {
            &shells
        };

        if let Some(shell) = shell_of(&rings[i], candidates, &rings) {
            polygons[shell].push(i);
            continue;
        }
        polygons[i].push(i);
        shells.push(i);
        if !rings[i].is_clockwise() {
            reversed_shells.push(i);
        }
    }

    polygons.retain(|polygon| !polygon.is_empty());
    for polygon in polygons.iter_mut() {
        polygon[1..].sort_unstable();
    }
    polygons
}

/// The smallest of `shells` that holds `ring`. They are in order from the largest.
///
/// If the largest shell whose box fits runs clockwise, it is the only place left for a hole, and is
/// taken untested. This spares a long coast one walk for each lake. If the ring is in fact outside,
/// the even-odd rule fills it all the same.
fn shell_of(ring: &Ring<'_>, shells: &[usize], rings: &[Ring<'_>]) -> Option<usize> {
    let mut around = shells
        .iter()
        .rev()
        .copied()
        .filter(|&shell| rings[shell].box_holds(ring))
        .peekable();
    while let Some(shell) = around.next() {
        let is_last_resort = around.peek().is_none() && rings[shell].is_clockwise();
        if is_last_resort || rings[shell].holds(ring) {
            return Some(shell);
        }
    }
    None
}

/// A ring, with its area and its bounding box.
struct Ring<'a> {
    points: &'a [[f64; 3]],
    /// Twice the signed area.
    area: f64,
    low: [f64; 2],
    high: [f64; 2],
}

impl<'a> Ring<'a> {
    fn new(points: &'a [[f64; 3]]) -> Self {
        let low = [0, 1].map(|axis| points.iter().map(|p| p[axis]).fold(f64::INFINITY, f64::min));
        let high = [0, 1].map(|axis| {
            points
                .iter()
                .map(|p| p[axis])
                .fold(f64::NEG_INFINITY, f64::max)
        });

        // The sum of the trapezoids between each edge and the bottom of the box.
        let area = edges(points)
            .map(|[a, b]| (a[0] - b[0]) * ((a[1] - low[1]) + (b[1] - low[1])))
            .sum();
        Self {
            points,
            area,
            low,
            high,
        }
    }

    fn is_clockwise(&self) -> bool {
        self.area < 0.0
    }

    fn box_holds(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.low[axis] && other.high[axis] <= self.high[axis])
    }

    /// Whether `other` lies within this ring. The first of its vertices that is off this ring
    /// decides, or failing that the middle of an edge.
    fn holds(&self, other: &Self) -> bool {
        let middles = edges(other.points).map(|[a, b]| [a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
        edges(other.points)
            .map(|[a, _]| a)
            .chain(middles)
            .find_map(|p| self.encloses(p))
            .unwrap_or(true)
    }

    /// Whether a ray from `p` towards greater x crosses the ring an odd number of times. `None` on
    /// the ring.
    fn encloses(&self, p: [f64; 2]) -> Option<bool> {
        let mut inside = false;
        for [a, b] in edges(self.points) {
            let spans =
                |axis: usize| a[axis].min(b[axis]) <= p[axis] && p[axis] <= a[axis].max(b[axis]);
            if spans(1) {
                // The ray crosses an edge that rises with `p` on its left, or falls with `p` on its
                // right. An edge has its lower end and not its upper one, so that a vertex counts
                // once.
                match orient2d([a, b, p]) {
                    Sign::Zero if spans(0) => return None,
                    Sign::Positive => inside ^= a[1] <= p[1] && p[1] < b[1],
                    Sign::Negative => inside ^= b[1] <= p[1] && p[1] < a[1],
                    Sign::Zero => {}
                }
            }
        }
        Some(inside)
    }
}

fn edges(points: &[[f64; 3]]) -> impl Iterator<Item = [[f64; 2]; 2]> {
    points
        .iter()
        .zip(points.iter().cycle().skip(1))
        .map(|(a, b)| [[a[0], a[1]], [b[0], b[1]]])
}
