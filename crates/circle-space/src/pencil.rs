//! A pencil of circles as a line in the space of circles.

use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::{Point2, Point3, Sign};

use crate::circle::{ONE, linear_part, planar_square, power};
use crate::{Circle, Ray};

/// The circles (1 - t) C₀ + t C₁. As a [`Ray`] it runs towards greater t, and ignores z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pencil {
    pub(crate) start: Circle,
    end: Circle,
}

/// How a pencil's line meets the paraboloid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PencilKind {
    /// Not at all: the circles share two points.
    BasePoints,
    /// It touches: the circles are tangent at one point.
    Tangent,
    /// Twice: the circles are disjoint, and shrink to two points.
    LimitingPoints,
    /// It is parallel to the χ axis: the circles share their centre.
    Concentric,
}

/// The line ax + by + c = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// (a, b).
    pub normal: Point2,
    /// c.
    pub offset: f64,
}

impl Pencil {
    /// The pencil through two circles, if they are finite and distinct.
    pub fn new(start: Circle, end: Circle) -> Option<Self> {
        (start.is_finite() && end.is_finite() && start != end).then_some(Self { start, end })
    }

    /// The same circles, with t running the other way.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            start: self.end,
            end: self.start,
        }
    }

    /// The circle at `t`.
    pub fn circle(&self, t: f64) -> Circle {
        let [phi, psi, chi] = self.direction().map(|x| t * x);
        Circle {
            phi: self.start.phi + phi,
            psi: self.start.psi + psi,
            chi: self.start.chi + chi,
        }
    }

    /// The circle of the pencil that passes through `p`, unless `p` is on the radical axis.
    pub fn circle_through(&self, p: Point2) -> Option<Circle> {
        let point = [p[0], p[1], 0.0];
        if self.side(point).is_zero() {
            return None;
        }
        let t = self.start.power(p) / linear_part(&self.direction(), &point, &1.0);
        Some(self.circle(t))
    }

    /// The kind, decided exactly.
    pub fn kind(&self) -> PencilKind {
        if self.start.centre() == self.end.centre() {
            return PencilKind::Concentric;
        }
        match self.sign::<Discriminant, 3>([], []) {
            Sign::Negative => PencilKind::BasePoints,
            Sign::Zero => PencilKind::Tangent,
            Sign::Positive => PencilKind::LimitingPoints,
        }
    }

    /// The points of equal power for all the circles. Concentric circles have none.
    pub fn radical_axis(&self) -> Option<Line> {
        let [phi, psi, chi] = self.direction();
        (phi != 0.0 || psi != 0.0).then_some(Line {
            normal: [2.0 * phi, 2.0 * psi],
            offset: -chi,
        })
    }

    /// The two points that all the circles pass through. They coincide in a tangent pencil.
    pub fn base_points(&self) -> Option<[Point2; 2]> {
        let exist = matches!(self.kind(), PencilKind::BasePoints | PencilKind::Tangent);
        exist.then(|| self.about_least_circle(|[x, y]| [-y, x]))
    }

    /// The two circles of radius zero. They coincide in a tangent or a concentric pencil.
    pub fn limiting_points(&self) -> Option<[Point2; 2]> {
        match self.kind() {
            PencilKind::BasePoints => None,
            PencilKind::Concentric => Some([self.start.centre(); 2]),
            _ => Some(self.about_least_circle(|along| along)),
        }
    }

    /// The two points that lie |r| either side of the centre of the circle of least r².
    ///
    /// `turn` makes their direction from that of the line of centres. Limiting points are on that
    /// line, and base points across it.
    fn about_least_circle(&self, turn: impl Fn(Point2) -> Point2) -> [Point2; 2] {
        let [phi, psi, chi] = self.direction();
        let [x, y] = self.start.centre();
        let length = phi.hypot(psi);
        // r² is a quadratic in t, and this is where its derivative is zero.
        let least = self.circle((chi / 2.0 - x * phi - y * psi) / length / length);

        let radius = least.squared_radius().abs().sqrt();
        let [dx, dy] = turn([phi, psi].map(|x| x / length * radius));
        [
            [least.phi - dx, least.psi - dy],
            [least.phi + dx, least.psi + dy],
        ]
    }

    /// C₁ - C₀, rounded.
    fn direction(&self) -> Point3 {
        geom_predicates::exact::difference(&self.end.vector(), &self.start.vector())
    }

    /// The exact sign of `F`. Its vectors are C₀, C₁ - C₀, [`ONE`], and then `heads`. From the last
    /// of those, `tails` are subtracted, one from each.
    fn sign<F: Formula<R, 3>, const R: usize>(
        &self,
        heads: impl AsRef<[Point3]>,
        tails: impl AsRef<[Point3]>,
    ) -> Sign {
        let mut all_heads = [ONE; R];
        let mut all_tails = [[0.0; 3]; R];
        all_heads[0] = self.start.vector();
        all_heads[1] = self.end.vector();
        all_tails[1] = self.start.vector();
        all_heads[3..].copy_from_slice(heads.as_ref());
        all_tails[R - tails.as_ref().len()..].copy_from_slice(tails.as_ref());
        sign::<F, R, 3>(all_heads, all_tails)
    }
}

impl Ray for Pencil {
    fn side(&self, p: Point3) -> Sign {
        self.sign::<SideOfAxis, 4>([p], [])
    }

    fn farther(&self, p: Point3, q: Point3) -> Sign {
        sign::<Farther, 2, 2>(
            [self.end.centre(), [p[0], p[1]]],
            [self.start.centre(), [q[0], q[1]]],
        )
    }

    fn encloses(&self, through: Point3, p: Point3) -> bool {
        self.sign::<Depth, 5>([through, p], []).is_positive()
    }

    fn steeper(&self, through: Point3, p: Point3, q: Point3) -> Sign {
        self.sign::<Steeper, 8>([through, p, q, p, q], [through; 2])
    }
}

/// The discriminant of the squared radius, as a quadratic in t.
struct Discriminant;

impl Formula<3, 3> for Discriminant {
    #[inline(always)]
    fn value<T: Number>([start, along, [one, ..]]: &[[T; 3]; 3]) -> T {
        let linear = linear_part(along, start, one);
        let product = planar_square(along).mul(&planar_square(start).sub(&start[2].mul(one)));
        let twice = product.add(&product);
        linear.mul(&linear).sub(&twice.add(&twice))
    }
}

/// [`Ray::side`]: which side of the radical axis `p` is on.
struct SideOfAxis;

impl Formula<4, 3> for SideOfAxis {
    #[inline(always)]
    fn value<T: Number>([_, along, [one, ..], p]: &[[T; 3]; 4]) -> T {
        linear_part(along, p, one)
    }
}

/// [`Ray::farther`]: a step from one site to another, along the line of centres.
struct Farther;

impl Formula<2, 2> for Farther {
    #[inline(always)]
    fn value<T: Number>([along, step]: &[[T; 2]; 2]) -> T {
        dot(along, step)
    }
}

/// A positive multiple of minus the power of `p` for the circle through `v`.
#[inline(always)]
fn depth<T: Number>(start: &[T; 3], along: &[T; 3], one: &T, v: &[T; 3], p: &[T; 3]) -> T {
    // In the terms of `Ray`: g(v) h(p) - g(p) h(v), where h(v) is positive.
    let first = power(start, v, one).mul(&linear_part(along, p, one));
    let second = power(start, p, one).mul(&linear_part(along, v, one));
    first.sub(&second)
}

/// [`depth`], as a formula.
struct Depth;

impl Formula<5, 3> for Depth {
    #[inline(always)]
    fn value<T: Number>([start, along, [one, ..], v, p]: &[[T; 3]; 5]) -> T {
        depth(start, along, one, v, p)
    }
}

/// [`Ray::steeper`], where `vp` is p - v and `vq` is q - v.
struct Steeper;

impl Formula<8, 3> for Steeper {
    #[inline(always)]
    fn value<T: Number>([start, along, [one, ..], v, p, q, vp, vq]: &[[T; 3]; 8]) -> T {
        let for_p = depth(start, along, one, v, p).mul(&planar_square(vq));
        let for_q = depth(start, along, one, v, q).mul(&planar_square(vp));
        for_p.sub(&for_q)
    }
}
