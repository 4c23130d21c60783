//! The pencil of spheres through a triangle, which every plane cuts in a pencil of circles
//! (Boissonnat, Cérézo, Devillers and Teillaud, 1991, section 3.1).

use std::array::from_fn;

use geom_predicates::exact::{Formula, Number, cross, difference, dot, sign};
use geom_predicates::{Point3, Sign, orient3d, ties, triple_product};

use crate::{Circle, Pencil, Ray, ray};

/// The spheres through a triangle that is not flat.
///
/// As a [`Ray`] it runs towards the side from which the triangle is counterclockwise. It tests the
/// sites of any plane exactly and under the tie rule, with no need to construct the section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpherePencil(pub [Point3; 3]);

/// Coordinates in a plane of space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The point (0, 0).
    pub origin: Point3,
    /// Two perpendicular unit vectors.
    pub axes: [Point3; 2],
}

impl SpherePencil {
    /// The circles in which the spheres cut a plane. Their radical axis is its meeting with the
    /// triangle's plane.
    ///
    /// In the triangle's own plane all the spheres give one circle, and so no pencil.
    pub fn section(&self, frame: &Frame) -> Option<Pencil> {
        let [a, b, c] = self.0;
        let ab = difference(&b, &a);
        let ac = difference(&c, &a);
        let offset = difference(&frame.origin, &a);
        let normal = cross(&ab, &ac);
        let to_centre = centre(&ab, &ac, &normal);
        let square = dot(&normal, &normal);
        // One unit of t moves the centre along the normal by the length of ab.
        let step = dot(&ab, &ab).sqrt() / square.sqrt();
        let circle = |t: f64| {
            // m is the sphere's centre, from a. χ is the power of the frame's origin.
            let m: Point3 = from_fn(|k| to_centre[k] / (2.0 * square) + t * step * normal[k]);
            let [phi, psi] = frame.axes.map(|axis| dot(&difference(&m, &offset), &axis));
            Circle {
                phi,
                psi,
                chi: dot(&offset, &offset) - 2.0 * dot(&offset, &m),
            }
        };
        Pencil::new(circle(0.0), circle(1.0))
    }
}

impl Ray for SpherePencil {
    #[inline]
    fn side(&self, p: Point3) -> Sign {
        let [a, b, c] = self.0;
        if self.0.contains(&p) {
            Sign::Zero
        } else {
            orient3d([a, b, c, p])
        }
    }

    #[inline]
    fn farther(&self, p: Point3, q: Point3) -> Sign {
        let [a, b, c] = self.0;
        triple_product([b, c, p], [a, a, q])
    }

    #[inline]
    fn encloses(&self, through: Point3, p: Point3) -> bool {
        let [a, b, c] = self.0;
        p != through && !self.0.contains(&p) && ties::in_sphere([a, b, c, through], p).is_positive()
    }

    fn steeper(&self, through: Point3, p: Point3, q: Point3) -> Sign {
        let [a, b, c] = self.0;
        sign::<Steeper, 5, 3>([b, a, c, p, q], [through; 5])
    }
}

/// 2 det(u, v, w) times the centre of a sphere through the origin, `u` and `v`: the one whose
/// centre is perpendicular to `w`. If `w` is their normal, this is the centre of their circle.
fn centre(u: &Point3, v: &Point3, w: &Point3) -> Point3 {
    let vw = cross(v, w);
    let wu = cross(w, u);
    from_fn(|k| dot(u, u) * vw[k] + dot(v, v) * wu[k])
}

/// [`Ray::steeper`] for the sphere through the origin, `u`, `v` and `w`.
struct Steeper;

impl Formula<5, 3> for Steeper {
    #[inline(always)]
    fn value<T: Number>([u, v, w, p, q]: &[[T; 3]; 5]) -> T {
        let lifts = [dot(u, u), dot(v, v), dot(w, w)];
        let vw = cross(v, w);
        let wu = cross(w, u);
        let uv = cross(u, v);
        let centre = from_fn(|k| dot(&lifts, &[vw[k].clone(), wu[k].clone(), uv[k].clone()]));
        ray::steeper(&centre, p, q)
    }
}
