//! The few sites that a [linear program](crate::program) keeps at hand, and tests after every
//! exchange.

use geom_predicates::Point3;
use geom_predicates::exact::{difference, dot};

use crate::sphere::SphereBounds;

/// How many sites are kept: at least those of a leaf. It must be a power of two.
const CAPACITY: usize = 16;
/// The low bits of a key in [`NearSites::deepest`], which hold a position.
const POSITION_BITS: i32 = CAPACITY as i32 - 1;

/// The latest sites that have mattered to a program, in a circular buffer. There is one array for
/// each coordinate, so that all sites are tested in vectors.
#[derive(Default)]
pub(crate) struct NearSites {
    sites: [u32; CAPACITY],
    coordinates: [[f64; CAPACITY]; 3],
    /// One over the squared distance from the program's site, or zero for no site.
    weights: [f64; CAPACITY],
    /// How many sites have ever been pushed.
    count: usize,
}

impl NearSites {
    /// Adds `site` in place of the oldest. `own_site` is the one whose program this is.
    #[inline(always)]
    pub(crate) fn push(&mut self, sites: &[Point3], site: u32, own_site: u32) {
        let at = self.count % CAPACITY;
        let point = sites[site as usize];
        let offset = difference(&point, &sites[own_site as usize]);
        for (column, x) in self.coordinates.iter_mut().zip(point) {
            column[at] = x;
        }
        self.sites[at] = site;
        self.weights[at] = 1.0 / dot(&offset, &offset);
        self.count += 1;
    }

    /// Of the sites certainly inside `sphere`, the deepest for its distance, which leads soonest to
    /// the answer.
    #[inline(always)]
    pub(crate) fn deepest(&self, sphere: &SphereBounds) -> Option<u32> {
        // Positive floats are in the order of their leading bits. So a key is those bits of the
        // depth, with the position in the lowest, and one integer maximum finds both.
        let [xs, ys, zs] = &self.coordinates;
        let mut keys = [0; CAPACITY];
        for (at, key) in keys.iter_mut().enumerate() {
            let offset = difference(&[xs[at], ys[at], zs[at]], &sphere.centre);
            let depth = (sphere.inner - dot(&offset, &offset)) * self.weights[at];
            let leading_bits = (depth.to_bits() >> 32) as i32;
            *key = if depth > 0.0 {
                (leading_bits & !POSITION_BITS) | at as i32
            } else {
                0
            };
        }

        // A key with no bits above the position has no depth.
        let best = keys.into_iter().fold(0, i32::max) as usize;
        if best >= CAPACITY {
            Some(self.sites[best % CAPACITY])
        } else {
            None
        }
    }
}
