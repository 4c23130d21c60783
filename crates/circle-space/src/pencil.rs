//! A pencil of circles as a line in the space of circles.

use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::{Point2, Point3, Sign};

use crate::circle::{ONE, linear_part, power};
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
        let t = self.start.power(p) / linear_part(&self.direction(), &[p[0], p[1], 0.0], &1.0);
        (!self.side([p[0], p[1], 0.0]).is_zero()).then(|| self.circle(t))
    }

    /// The kind, decided exactly.
    pub fn kind(&self) -> PencilKind {
        match self.sign::<Discriminant, 3>([], []) {
            _ if self.start.centre() == self.end.centre() => PencilKind::Concentric,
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

    /// Base and limiting points lie |r| either side of the centre of the circle of least r².
    fn about_least_circle(&self, turn: impl Fn(Point2) -> Point2) -> [Point2; 2] {
        let [phi, psi, chi] = self.direction();
        let [x, y] = self.start.centre();
        let length = phi.hypot(psi);
        let least = self.circle((chi / 2.0 - x * phi - y * psi) / length / length);
        let [dx, dy] = turn([phi, psi].map(|x| x / length * least.squared_radius().abs().sqrt()));
        [
            [least.phi - dx, least.psi - dy],
            [least.phi + dx, least.psi + dy],
        ]
    }

    fn direction(&self) -> Point3 {
        geom_predicates::exact::difference(&self.end.vector(), &self.start.vector())
    }

    /// The sign of `F` at C₀, C₁ - C₀, [`ONE`], and then `heads - tails`.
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
        self.sign::<Side, 4>([p], [])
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
        let square = |v: &[T; 3]| v[0].mul(&v[0]).add(&v[1].mul(&v[1]));
        let linear = linear_part(along, start, one);
        let product = square(along).mul(&square(start).sub(&start[2].mul(one)));
        let twice = product.add(&product);
        linear.mul(&linear).sub(&twice.add(&twice))
    }
}

struct Side;

impl Formula<4, 3> for Side {
    #[inline(always)]
    fn value<T: Number>([_, along, [one, ..], p]: &[[T; 3]; 4]) -> T {
        linear_part(along, p, one)
    }
}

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
    power(start, v, one)
        .mul(&linear_part(along, p, one))
        .sub(&power(start, p, one).mul(&linear_part(along, v, one)))
}

struct Depth;

impl Formula<5, 3> for Depth {
    #[inline(always)]
    fn value<T: Number>([start, along, [one, ..], v, p]: &[[T; 3]; 5]) -> T {
        depth(start, along, one, v, p)
    }
}

struct Steeper;

impl Formula<8, 3> for Steeper {
    #[inline(always)]
    fn value<T: Number>([start, along, [one, ..], v, p, q, vp, vq]: &[[T; 3]; 8]) -> T {
        let square = |v: &[T; 3]| v[0].mul(&v[0]).add(&v[1].mul(&v[1]));
        depth(start, along, one, v, p)
            .mul(&square(vq))
            .sub(&depth(start, along, one, v, q).mul(&square(vp)))
    }
}
