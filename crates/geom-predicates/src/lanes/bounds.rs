//! The constants of the filters that depend on the set of points. [`probe`](super::probe) derives
//! them.

use super::Corner;
use crate::dyadic::Dyadic;
use crate::number::dot;

/// The static part of the filters, fixed once for a set of points.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// What each squared error bound gains to cover underflow. Infinite if a test could overflow.
    pub(super) floor: f64,
    /// A power of two that divides every coordinate, or zero if none is of use.
    pub(super) grid: f64,
}

impl Bounds {
    /// Bounds that hold for every test among `corners`.
    pub fn new(corners: &[Corner]) -> Self {
        let sizes = corners.iter().fold([0.0; 3], |most, corner| {
            std::array::from_fn(|k| greater(most[k], corner.0[k].abs()))
        });

        // A difference of two coordinates is at most twice their size. So this bounds every L.
        let max_lift = 4.0 * (1.0 + dot(&sizes, &sizes));
        let floor = if max_lift < 2f64.powi(200) {
            max_lift.powi(4) * 2f64.powi(-1000)
        } else {
            f64::INFINITY
        };

        let size = sizes.into_iter().fold(0.0, greater);
        let grid = common_grid(corners, size).unwrap_or(0.0);
        Self { floor, grid }
    }

    /// Bounds that hold for every test among points of the box around `corners`.
    pub fn of_box(corners: &[Corner]) -> Self {
        Self {
            grid: 0.0,
            ..Self::new(corners)
        }
    }

    /// Whether [`conflicts_on_lattice`](super::Probe::conflicts_on_lattice) can ever answer.
    #[inline]
    pub fn has_lattice(&self) -> bool {
        self.grid > 0.0
    }
}

/// The greatest power of two that divides every coordinate, if it is of use. `size` is that of the
/// greatest coordinate.
fn common_grid(corners: &[Corner], size: f64) -> Option<f64> {
    // Beyond these limits no grid is of use. For points that are on none, the first few show that.
    const COARSEST: f64 = 1e30;
    let finest = (size * 2f64.powi(-40)).max(1e-30);

    let mut grid = COARSEST;
    for corner in corners {
        for coordinate in corner.point() {
            let unit = Dyadic::new(coordinate).unit();
            if unit < finest {
                return None;
            }
            grid = if unit < grid { unit } else { grid };
        }
    }
    (grid < COARSEST).then_some(grid)
}

/// [`f64::max`] without its care for NaN.
#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
