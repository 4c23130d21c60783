//! Least-squares planes in plain floating point. Nothing here decides anything.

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

    pub(crate) fn point(&self, i: u32) -> Point3 {
        difference(&self.points[i as usize], &self.centre).map(|x| x / self.unit)
    }

    pub(crate) fn distance(&self, plane: &Fitted, i: u32) -> f64 {
        (dot(&plane.normal, &self.point(i)) - plane.height).abs()
    }

    /// The least and the greatest height of `group` along `normal`.
    pub(crate) fn heights(&self, normal: &Point3, group: &[u32]) -> (f64, f64) {
        let heights = group.iter().map(|&i| dot(normal, &self.point(i)));
        heights.fold((f64::MAX, f64::MIN), |(low, high), height| {
            (low.min(height), high.max(height))
        })
    }

    /// The greatest difference of height along `normal` within one of the `groups`.
    pub(crate) fn thickness(&self, normal: &Point3, groups: &[Vec<u32>]) -> f64 {
        groups
            .iter()
            .map(|group| self.heights(normal, group))
            .map(|(low, high)| high - low)
            .fold(0.0, f64::max)
    }

    pub(crate) fn fit(&self, group: &[u32]) -> Fitted {
        let normal = self.normal(&[group]);
        Fitted {
            normal,
            height: dot(&normal, &self.mean(group)),
        }
    }

    /// The unit normal that best suits parallel planes, one through each group.
    pub(crate) fn normal(&self, groups: &[impl AsRef<[u32]>]) -> Point3 {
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
        let sum = group
            .iter()
            .map(|&i| self.point(i))
            .fold([0.0; 3], |sum, p| from_fn(|k| sum[k] + p[k]));
        sum.map(|x| x / group.len().max(1) as f64)
    }
}

/// By Jacobi's rotations, which converge in a few sweeps on a symmetric 3 × 3 matrix.
fn least_eigenvector(mut matrix: [Point3; 3]) -> Point3 {
    let mut vectors: [Point3; 3] = from_fn(|i| from_fn(|k| f64::from(i == k)));
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(30) {
        if matrix[p][q] == 0.0 {
            continue;
        }
        let (sin, cos) =
            ((2.0 * matrix[p][q] / (matrix[p][p] - matrix[q][q])).atan() / 2.0).sin_cos();
        let turn =
            |v: &mut Point3| (v[p], v[q]) = (cos * v[p] + sin * v[q], cos * v[q] - sin * v[p]);
        vectors.iter_mut().chain(&mut matrix).for_each(turn);
        matrix = from_fn(|i| from_fn(|k| matrix[k][i]));
        matrix.iter_mut().for_each(turn);
    }
    let least = (0..3)
        .rev()
        .min_by(|&i, &k| matrix[i][i].total_cmp(&matrix[k][k]))
        .unwrap_or(2);
    vectors.map(|row| row[least])
}
