//! The angles of triangles and of tetrahedra, by which a solver judges a mesh.

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, difference, dot, unit};

use crate::MeshView;

/// The angles of some cells, in degrees. Those of tetrahedra are between their facets.
#[derive(Clone, Debug, PartialEq)]
pub struct Angles {
    /// The least of all.
    pub least: f64,
    /// The greatest of all.
    pub greatest: f64,
    /// Entry i counts the cells whose own least angle is from i to i + 1 times
    /// [`STEP`](Self::STEP).
    pub histogram: Vec<u64>,
}

impl Angles {
    /// The degrees in an entry of the histogram.
    pub const STEP: usize = 5;

    /// The angles of a mesh of triangles, unless it has no cells.
    ///
    /// # Panics
    /// If a corner is not among the points.
    pub fn of_triangles(mesh: MeshView<'_, 3, 3>) -> Option<Self> {
        let cosines = |triangle| {
            let [a, b, c] = in_own_scale(triangle);
            let [ab, bc, ca] =
                [[a, b], [b, c], [c, a]].map(|[from, to]| unit(difference(&to, &from)));
            [-dot(&ab, &bc), -dot(&bc, &ca), -dot(&ca, &ab)]
        };
        // No triangle has its least angle over 60°.
        Self::of(mesh.corners().map(cosines), 60)
    }

    /// The angles of a mesh of tetrahedra, unless it has no cells.
    pub fn of_tetrahedra(mesh: MeshView<'_, 3, 4>) -> Option<Self> {
        let cosines = |cell| {
            let [a, b, c, d] = in_own_scale(cell);
            let facets = [[b, c, d], [a, d, c], [d, a, b], [c, b, a]];
            let normals = facets.map(|facet| unit(area_vector(facet)));
            // Each two facets meet at an edge, at the supplement of the angle between their
            // normals.
            let pairs = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
            pairs.map(|[i, k]| -dot(&normals[i], &normals[k]))
        };
        // The regular tetrahedron has 70.5°.
        Self::of(mesh.corners().map(cosines), 75)
    }

    /// From the `cosines` of each cell's angles, of which the least is at most `top` degrees.
    fn of<const N: usize>(cosines: impl Iterator<Item = [f64; N]>, top: usize) -> Option<Self> {
        let degrees = |cosine: f64| cosine.clamp(-1.0, 1.0).acos().to_degrees();
        let mut histogram = vec![0; top / Self::STEP];
        let mut least: f64 = 180.0;
        let mut least_cosine: f64 = 1.0;
        for cell in cosines {
            // The least angle has the greatest cosine.
            let least_of_cell = degrees(cell.into_iter().fold(-1.0, f64::max));
            let whole_degrees = (least_of_cell as usize).min(top - 1);
            histogram[whole_degrees / Self::STEP] += 1;
            least = least.min(least_of_cell);
            least_cosine = cell.into_iter().fold(least_cosine, f64::min);
        }

        if histogram.iter().all(|&count| count == 0) {
            return None;
        }
        Some(Self {
            least,
            greatest: degrees(least_cosine),
            histogram,
        })
    }
}

/// `corners` relative to the first of them, scaled to about 1, so that products of any finite
/// coordinates stay in range.
fn in_own_scale<const N: usize>(corners: [Point3; N]) -> [Point3; N] {
    // Halving first keeps the differences from overflowing.
    let halves = corners.map(|corner| corner.map(|x| x / 2.0));
    let offsets = halves.map(|half| difference(&half, &halves[0]));
    let extent = offsets
        .as_flattened()
        .iter()
        .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
    offsets.map(|offset| offset.map(|x| x / extent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_corner_of_a_cube_has_its_known_angles_at_any_scale() {
        for side in [1e-300, 1.0, 1e308] {
            let points = [
                [0.0; 3],
                [side, 0.0, 0.0],
                [0.0, side, 0.0],
                [0.0, 0.0, side],
            ];
            let cell = Angles::of_tetrahedra(MeshView::new(&points, &[[0, 1, 2, 3]])).unwrap();
            assert!(
                (cell.least - 54.7356).abs() < 1e-4 && (cell.greatest - 90.0).abs() < 1e-9,
                "{cell:?}"
            );
            assert_eq!(
                cell.histogram,
                [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]
            );

            let facets =
                Angles::of_triangles(MeshView::new(&points, &[[0, 1, 2], [1, 2, 3]])).unwrap();
            assert!(
                (facets.least - 45.0).abs() < 1e-9 && (facets.greatest - 90.0).abs() < 1e-9,
                "{facets:?}"
            );
            assert_eq!(facets.histogram[11], 1);
        }
        assert_eq!(Angles::of_triangles(MeshView::new(&[], &[])), None);
    }
}
