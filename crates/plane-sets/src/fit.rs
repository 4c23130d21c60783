//! Least-squares planes in plain floating point. They are only proposals, which exact tests follow.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{difference, dot};

/// The points, seen in a frame that puts them within ±1, where nothing overflows.
pub(crate) struct Scaled<'a> {
    points: &'a [Point3],
    centre: Point3,
    /// The length of one unit of the frame.
    pub(crate) unit: f64,
}

/// A plane in the frame of a [`Scaled`].
#[derive(Clone, Copy)]
pub(crate) struct Fitted {
    pub(crate) normal: Point3,
    pub(crate) height: f64,
}

impl Fitted {
    /// Whether the normals agree to about a thousandth of a radian, either way up.
    pub(crate) fn is_parallel_to(&self, other: &Self) -> bool {
        dot(&self.normal, &other.normal).abs() > 1.0 - 1e-6
    }
}

impl<'a> Scaled<'a> {
    pub(crate) fn new(points: &'a [Point3]) -> Self {
        let [low, high] = site_order::bounding_box(points.iter().copied());
        let unit = (0..3)
            .map(|k| high[k] / 2.0 - low[k] / 2.0)
            .fold(f64::MIN_POSITIVE, f64::max);
        Self {
            points,
            centre: from_fn(|k| low[k] / 2.0 + high[k] / 2.0),
            unit,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    /// Point number `i`, in the frame.
    pub(crate) fn point(&self, i: u32) -> Point3 {
        difference(&self.points[i as usize], &self.centre).map(|x| x / self.unit)
    }

    pub(crate) fn distance(&self, plane: &Fitted, i: u32) -> f64 {
        (dot(&plane.normal, &self.point(i)) - plane.height).abs()
    }

    /// The least and the greatest height of `group` along `normal`.
    pub(crate) fn heights(&self, normal: &Point3, group: &[u32]) -> (f64, f64) {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for &i in group {
            let height = dot(normal, &self.point(i));
            low = low.min(height);
            high = high.max(height);
        }
        (low, high)
    }

    /// The greatest difference of height along `normal` within one of the `groups`.
    pub(crate) fn thickness(&self, normal: &Point3, groups: &[Vec<u32>]) -> f64 {
        groups
            .iter()
            .map(|group| self.heights(normal, group))
            .map(|(low, high)| high - low)
            .fold(0.0, f64::max)
    }

    /// The plane with the least sum of squared distances from `group`.
    pub(crate) fn fit(&self, group: &[u32]) -> Fitted {
        let normal = self.normal(&[group]);
        Fitted {
            normal,
            height: dot(&normal, &self.mean(group)),
        }
    }

    /// The unit normal that best suits parallel planes, one through each group.
    pub(crate) fn normal(&self, groups: &[impl AsRef<[u32]>]) -> Point3 {
        // Each group is taken about its own mean. The normal is the direction of least scatter.
        let mut scatter = [[0.0; 3]; 3];
        for group in groups.iter().map(AsRef::as_ref) {
            let mean = self.mean(group);
            for offset in group.iter().map(|&i| difference(&self.point(i), &mean)) {
                scatter = from_fn(|i| from_fn(|k| scatter[i][k] + offset[i] * offset[k]));
            }
        }
        least_eigenvector(scatter)
    }

    fn mean(&self, group: &[u32]) -> Point3 {
        let mut sum = [0.0; 3];
        for &i in group {
            let p = self.point(i);
            sum = from_fn(|k| sum[k] + p[k]);
        }
        sum.map(|x| x / group.len().max(1) as f64)
    }
}

/// The unit eigenvector of least eigenvalue of a symmetric `matrix`, by Jacobi's rotations, which
/// converge in a few sweeps.
fn least_eigenvector(mut matrix: [Point3; 3]) -> Point3 {
    const SWEEPS: usize = 10;
    // The product of the rotations so far. Its columns become the eigenvectors.
    let mut vectors = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    for _ in 0..SWEEPS {
        for (p, q) in [(0, 1), (0, 2), (1, 2)] {
            if matrix[p][q] == 0.0 {
                continue;
            }
            // This angle makes the entry (p, q) zero. The matrix is rotated from both sides.
            let angle = (2.0 * matrix[p][q] / (matrix[p][p] - matrix[q][q])).atan() / 2.0;
            let (sin, cos) = angle.sin_cos();
            let rotate_columns = |rows: &mut [Point3; 3]| {
                for row in rows {
                    (row[p], row[q]) = (cos * row[p] + sin * row[q], cos * row[q] - sin * row[p]);
                }
            };
            rotate_columns(&mut vectors);
            rotate_columns(&mut matrix);
            matrix = from_fn(|i| from_fn(|k| matrix[k][i]));
            rotate_columns(&mut matrix);
        }
    }

    // The eigenvalues are on the diagonal. Among equal ones, the last axis is preferred.
    let least = (0..3)
        .rev()
        .min_by(|&i, &k| matrix[i][i].total_cmp(&matrix[k][k]))
        .unwrap_or(2);
    vectors.map(|row| row[least])
}
