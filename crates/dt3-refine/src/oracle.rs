//! Questions about a domain's surface, answered from its materials alone.

use geom_predicates::Point3;
use geom_predicates::vector::{along, between, distance};

use crate::{Domain, OUTSIDE, RefineError};

/// Points are tested against this share of the tolerance, which leaves room for what lies between
/// them.
const REACH: f64 = 0.95;

/// A point is put on the surface to within this share of the least spacing.
const PRECISION: f64 = 1.0 / 32.0;

/// The corners of an icosahedron.
const AROUND: [Point3; 12] = {
    const S: f64 = 0.525_731_112_119_133_6;
    const L: f64 = 0.850_650_808_352_04;
    [
        [0.0, S, L],
        [0.0, -S, -L],
        [S, L, 0.0],
        [-S, -L, 0.0],
        [L, 0.0, S],
        [-L, 0.0, -S],
        [0.0, -S, L],
        [0.0, S, -L],
        [-S, L, 0.0],
        [S, -L, 0.0],
        [L, 0.0, -S],
        [-L, 0.0, S],
    ]
};

/// A point of the domain's surface, and the materials on its two sides.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) point: Point3,
    pub(crate) materials: [u32; 2],
}

/// A domain, with the precision to which its surface is to be found.
pub(crate) struct Oracle<'a> {
    pub(crate) domain: &'a dyn Domain,
    pub(crate) bounds: [Point3; 2],
    /// The distance from a point within which the materials around it are sampled.
    pub(crate) reach: f64,
    /// The distance to which a crossing of the surface is located.
    precision: f64,
    /// A power of two that divides every coordinate of the mesh.
    grid: f64,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(domain: &'a dyn Domain, tolerance: f64, spacing: f64) -> Self {
        let bounds = domain.bounds();
        let precision = PRECISION * spacing;

        // Where `f32` is fine enough, the grid is made of such floats, so that writing the points
        // as `f32` changes nothing.
        let greatest_coordinate = magnitude(bounds) + 2.0 * tolerance;
        let f32_step = power_of_two_below(greatest_coordinate) * f64::from(f32::EPSILON);
        let finest_step = power_of_two_below(precision / 256.0);
        let grid = if f32_step <= precision {
            f32_step.max(finest_step)
        } else {
            finest_step
        };
        Self {
            domain,
            bounds,
            reach: REACH * tolerance,
            precision,
            grid,
        }
    }

    /// Checks that `f64` can tell apart the points that the mesh may need.
    pub(crate) fn check_precision(&self) -> Result<(), RefineError> {
        let step = power_of_two_below(magnitude(self.bounds)) * f64::EPSILON;
        if 4.0 * step > self.precision {
            Err(RefineError::TooFar { step })
        } else {
            Ok(())
        }
    }

    /// `p`, rounded to the grid on which all points of the mesh lie.
    #[inline]
    pub(crate) fn round(&self, p: Point3) -> Point3 {
        // The floats around `large` are one grid step apart, so adding it and taking it away rounds
        // to the grid. A coordinate that is nearly as large has no finer digits to speak of.
        let large = 1.5 * self.grid / f64::EPSILON;
        p.map(|x| {
            if 4.0 * x.abs() < large {
                (x + large) - large
            } else {
                x
            }
        })
    }

    /// The material at `p`, which need not be finite.
    #[inline]
    pub(crate) fn material(&self, p: Point3) -> u32 {
        if self.is_in_box(p) {
            self.domain.material(p)
        } else {
            OUTSIDE
        }
    }

    #[inline]
    pub(crate) fn is_in_box(&self, p: Point3) -> bool {
        let [low, high] = self.bounds;
        (0..3).all(|axis| low[axis] <= p[axis] && p[axis] <= high[axis])
    }

    /// Finds by bisection where the segment from `inside` to `beyond` leaves `materials[0]`.
    ///
    /// `materials` are those of the two ends, and must differ. If a third material lies between the
    /// ends, the crossing may be into that one.
    pub(crate) fn crossing(
        &self,
        mut materials: [u32; 2],
        mut inside: Point3,
        mut beyond: Point3,
    ) -> Crossing {
        let mut width = distance(inside, beyond);
        while width > 2.0 * self.precision && width.is_finite() {
            let middle = between(inside, beyond, 0.5);
            let material = self.material(middle);
            if material == materials[0] {
                inside = middle;
            } else {
                beyond = middle;
                materials[1] = material;
            }
            width /= 2.0;
        }
        Crossing {
            point: between(inside, beyond, 0.5),
            materials,
        }
    }

    /// Whether `p` is within reach of the surfaces of both `materials`, which most likely lie along
    /// `normal`.
    ///
    /// The outside has no surface of its own, since a narrow gap between two parts is no reason to
    /// refine either.
    pub(crate) fn is_near_interface(&self, p: Point3, normal: Point3, materials: [u32; 2]) -> bool {
        // A material's surface is near once both that material and another have been sampled.
        let mut seen_inside = materials.map(|material| material == OUTSIDE);
        let mut seen_beyond = seen_inside;
        for found in self.samples_near(p, normal) {
            for side in 0..2 {
                seen_inside[side] |= found == materials[side];
                seen_beyond[side] |= found != materials[side];
            }
            if seen_inside == [true; 2] && seen_beyond == [true; 2] {
                return true;
            }
        }
        false
    }

    /// Whether `material` is within reach of `p`.
    pub(crate) fn is_near(&self, p: Point3, material: u32) -> bool {
        self.samples_near(p, [0.0, 0.0, 1.0])
            .any(|found| found == material)
    }

    /// The materials in twelve directions from `p`, at this `radius`.
    pub(crate) fn materials_around(&self, p: Point3, radius: f64) -> impl Iterator<Item = u32> {
        AROUND
            .iter()
            .map(move |&direction| self.material(along(p, direction, radius)))
    }

    /// The materials at some points within reach of `p`: first along `normal`, and then all around.
    /// The domain is asked only as far as the iterator is read.
    #[inline]
    fn samples_near(&self, p: Point3, normal: Point3) -> impl Iterator<Item = u32> {
        let shares = [-1.0, 1.0, 0.0, -0.5, 0.5, -0.15, 0.15].into_iter();
        let on_normal =
            shares.map(move |share| self.material(along(p, normal, share * self.reach)));
        on_normal.chain(self.materials_around(p, self.reach))
    }
}

/// The greatest absolute value of a coordinate in a box.
fn magnitude(bounds: [Point3; 2]) -> f64 {
    bounds
        .as_flattened()
        .iter()
        .fold(0.0, |most, x| x.abs().max(most))
}

/// The greatest power of two that is at most the positive `x`, found by clearing its mantissa.
fn power_of_two_below(x: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(x.to_bits() & EXPONENT)
}
