//! The diagrams of the four half-planes of two crossing planes, extended past their boundary
//! (Boissonnat, Cérézo, Devillers and Teillaud, 1996, section 4.2).
//!
//! Both planes take x along their common line, and y as the signed distance from it. Turning one
//! onto the other keeps those, so a point of one may be located among the sites of the other, on
//! either side of the line.
//!
//! For the point (x, y) and the site (s, t), cosh d = (χ - 2xs + s² + t²) / 2y|t|, where
//! χ = x² + y². Which site is nearer thus depends only on x and χ.
//!
//! A circle that crosses the line has no hyperbolic centre, but it still has an x and a χ: the x of
//! its Euclidean centre, and the power of the origin. That extends the diagrams to the *imaginary*
//! points, with χ ≤ x², where every triangle of the plane has a vertex and every Delaunay edge an
//! edge. Out there the sites of one half bound the diagram of the other, since a circle must be
//! empty on both sides of the line.
//!
//! Tests are made on these coordinates, with running error bounds. Cleared of roots and
//! denominators, a comparison of two distances is the in-sphere determinant, which settles the
//! doubtful ones and the ties.
//!
//! ```
//! use circle_space::EmptyCircles;
//! use geom_predicates::{Axis, Sign};
//! use hyperbolic_voronoi::extended::{Extended, Sheet};
//!
//! let points = [
//!     [0.0, 2.0, 0.0], [3.0, 5.0, 0.0], [-3.0, 5.0, 0.0], // On the floor, z = 0.
//!     [0.0, 0.0, 1.0], [0.0, 0.0, 9.0],                   // On the wall, y = 0.
//! ];
//! let floor = EmptyCircles::new(dt2d::triangulate_tilted(&points, vec![0, 1, 2], Axis::Z));
//! let wall = EmptyCircles::new(dt2d::triangulate_tilted(&points, vec![3, 4], Axis::Y));
//! let [floor, wall] = Extended::pair([
//!     Sheet::new(&floor, [0.0; 3], [points[0], points[1], points[2]]),
//!     Sheet::new(&wall, [0.0; 3], [[0.0; 3], [1.0, 0.0, 0.0], points[3]]),
//! ])
//! .expect("the planes cross");
//!
//! // The floor's vertex is at the height 4, which is nearer to 9 than to 1.
//! let face = dt2d::FaceId::new(0);
//! assert_eq!(floor.vertex(face).point().map(|[_, y]| y), Some(4.0));
//! let (site, _tests) = wall.nearest(&floor, face, Sign::Positive, None);
//! let site = site.expect("it is in a cell");
//! assert_eq!(wall.triangulation().input_index(site), 4);
//! ```

use circle_space::{Counted, EmptyCircles, Exit, Ray, SpherePencil};
use dt2d::{FaceId, Triangulation, VertexId};
use geom_predicates::exact::{Ball, Number, cross, difference, dot, minor};
use geom_predicates::{Point2, Point3, Sign, orient2d, ties, triple_product};

type Vector = [Ball; 3];

/// Triangulated sites, and their plane.
#[derive(Clone, Copy, Debug)]
pub struct Sheet<'a> {
    circles: &'a EmptyCircles<Triangulation<3>>,
    anchor: Point3,
    /// Counterclockwise like the sites' triangles, seen from the plane's positive side.
    triangle: [Point3; 3],
}

/// The extended diagrams of both halves of one plane.
///
/// A cell is named by its site, a vertex by its triangle, and an edge by the two sites that it
/// parts.
#[derive(Clone, Copy, Debug)]
pub struct Extended<'a> {
    own: Sheet<'a>,
    other: Sheet<'a>,
    /// A point of the common line, and the unit vectors of x and y. The latter points to the other
    /// plane's positive side.
    origin: Vector,
    axes: [Vector; 2],
}

/// A site's x and y.
#[derive(Clone, Copy, Debug)]
pub struct Site([Ball; 2]);

/// A hyperbolic centre, real or imaginary, as x and χ.
#[derive(Clone, Copy, Debug)]
pub struct Centre([Ball; 2]);

/// The geodesic Aχ - 2Bx + C = 0, with its imaginary points.
#[derive(Clone, Copy, Debug)]
pub struct Bisector([Ball; 3]);

impl<'a> Sheet<'a> {
    /// The caller vouches that the sites lie exactly on the plane through `anchor` that is parallel
    /// to `triangle`.
    pub fn new(
        circles: &'a EmptyCircles<Triangulation<3>>,
        anchor: Point3,
        [a, b, c]: [Point3; 3],
    ) -> Self {
        let turn = orient2d([a, b, c].map(|p| circles.triangulation().axis().project(p)));
        Self {
            circles,
            anchor,
            triangle: if turn.is_positive() {
                [a, b, c]
            } else {
                [b, a, c]
            },
        }
    }

    /// Positive if `to` is further to the positive side than `from`.
    #[inline]
    fn rise(&self, from: Point3, to: Point3) -> Sign {
        let [a, b, c] = self.triangle;
        triple_product([b, c, to], [a, a, from])
    }

    fn normal(&self) -> Vector {
        let [a, b, c] = self.triangle.map(exact);
        unit(cross(&unit(difference(&b, &a)), &unit(difference(&c, &a))))
    }
}

impl<'a> Extended<'a> {
    /// The diagrams of two sheets, unless they are parallel.
    pub fn pair([first, second]: [Sheet<'a>; 2]) -> Option<[Self; 2]> {
        let [a, b, c] = second.triangle;
        if first.rise(a, b).is_zero() && first.rise(a, c).is_zero() {
            return None;
        }

        // x runs along the common line. In each plane, y runs across it.
        let normals = [first.normal(), second.normal()];
        let anchor = exact(first.anchor);
        let along = unit(cross(&normals[0], &normals[1]));
        let across = [cross(&along, &normals[0]), cross(&normals[1], &along)];

        // The origin is reached from the first anchor, by going across until the second plane.
        let height = dot(&difference(&anchor, &exact(second.anchor)), &normals[1]);
        let y = height.mul(&dot(&across[0], &normals[1]).inverse());
        let origin = difference(&anchor, &across[0].map(|k| k.mul(&y)));

        Some([
            Self {
                own: first,
                other: second,
                origin,
                axes: [along, across[0]],
            },
            Self {
                own: second,
                other: first,
                origin,
                axes: [along, across[1]],
            },
        ])
    }

    /// The dual of both diagrams together.
    #[inline]
    pub fn triangulation(&self) -> &'a Triangulation<3> {
        self.own.circles.triangulation()
    }

    /// The exact sign of the y of `site`, which says whose diagram it is in.
    #[inline]
    pub fn half(&self, site: VertexId) -> Sign {
        self.other
            .rise(self.other.anchor, self.triangulation().point(site))
    }

    /// Where `site` is.
    #[inline]
    pub fn site(&self, site: VertexId) -> Site {
        self.coordinates(self.triangulation().point(site))
    }

    /// The hyperbolic centre of the circle of `face`.
    #[inline]
    pub fn vertex(&self, face: FaceId) -> Centre {
        let [a, b, c] = self.triangle(face).map(|corner| self.coordinates(corner).0);
        let e = difference(&b, &a);
        let f = difference(&c, &a);
        let ee = dot(&e, &e);
        let ff = dot(&f, &f);
        let inverse = minor(&e, &f, 0, 1).inverse();

        // From the corner a to the opposite point of the circle.
        let scaled_diameter = [
            ee.mul(&f[1]).sub(&ff.mul(&e[1])),
            ff.mul(&e[0]).sub(&ee.mul(&f[0])),
        ];
        let diameter = scaled_diameter.map(|k| k.mul(&inverse));

        // The power of the origin is the dot product of the two ends of any diameter.
        let x = a[0].add(&diameter[0].mul(&Ball::exact(0.5)));
        let chi = dot(&a, &a).add(&dot(&a, &diameter));
        Centre([x, chi])
    }

    /// [`Bisector::side_of`], exactly and under the tie rule, for the vertex of `face` in the
    /// `other` plane.
    pub fn side_of(&self, [from, to]: [VertexId; 2], other: &Self, face: FaceId) -> Sign {
        let [a, b, c] = other.triangle(face);
        let planar = self.triangulation();
        ties::in_sphere([a, b, c, planar.point(from)], planar.point(to))
    }

    /// The site whose cell holds the vertex of `face` in the `other` plane, in the diagram of this
    /// `half`, and the number of tests that found it. An imaginary vertex may be in no cell. A
    /// `hint` near the answer saves time.
    pub fn nearest(
        &self,
        other: &Self,
        face: FaceId,
        half: Sign,
        hint: Option<VertexId>,
    ) -> (Option<VertexId>, u64) {
        let [a, b, c] = other.triangle(face);
        let spheres = SpherePencil(if half.is_positive() {
            [a, b, c]
        } else {
            [b, a, c]
        });
        let circles = Counted::new(CirclesIntoHalf {
            diagram: self,
            centre: other.vertex(face),
            half,
            spheres,
        });
        match self.own.circles.exit(&circles, hint.map(u32::from)) {
            Exit::Site(site) => (Some(VertexId::new(site)), circles.tests()),
            Exit::Never | Exit::Missed => (None, circles.tests()),
        }
    }

    /// The x and y of a point of this plane.
    #[inline(always)]
    fn coordinates(&self, p: Point3) -> Site {
        let offset = difference(&exact(p), &self.origin);
        Site([dot(&offset, &self.axes[0]), dot(&offset, &self.axes[1])])
    }

    #[inline(always)]
    fn triangle(&self, face: FaceId) -> [Point3; 3] {
        self.triangulation()
            .corners(face)
            .map(|corner| self.triangulation().point(corner))
    }
}

impl Site {
    /// x and y, rounded.
    pub fn point(&self) -> Point2 {
        self.0.map(|k| k.middle)
    }

    /// The points that are as near to this site as to `other`.
    #[inline(always)]
    pub fn bisector(&self, other: &Self) -> Bisector {
        let p = &self.0;
        let q = &other.0;
        let a = q[1].sub(&p[1]);
        let b = minor(p, q, 0, 1);
        let c = dot(p, p).mul(&q[1]).sub(&dot(q, q).mul(&p[1]));
        Bisector([a, b.add(&b), c])
    }
}

impl Centre {
    /// x and |y|, unless the centre seems imaginary. Both that and the coordinates are subject to
    /// rounding.
    pub fn point(&self) -> Option<Point2> {
        let [x, chi] = self.0.map(|k| k.middle);
        (chi > x * x).then(|| [x, (chi - x * x).sqrt()])
    }
}

impl Bisector {
    /// Which side `centre` is on, if the error bounds make that certain. It is then not zero.
    ///
    /// Between two sites of one half, it is the sign of that half if the second site is the nearer.
    #[inline(always)]
    pub fn side_of(&self, centre: &Centre) -> Option<Sign> {
        let [a, twice_b, c] = self.0;
        let [x, chi] = centre.0;
        a.mul(&chi).sub(&twice_b.mul(&x)).add(&c).sign()
    }
}

/// The hyperbolic circles around a centre, growing into one half. The centre is that of a circle in
/// the other plane, and these circles are where this plane cuts the spheres through that one.
struct CirclesIntoHalf<'a> {
    diagram: &'a Extended<'a>,
    centre: Centre,
    half: Sign,
    spheres: SpherePencil,
}

impl Ray for CirclesIntoHalf<'_> {
    fn side(&self, p: Point3) -> Sign {
        self.spheres.side(p)
    }

    fn farther(&self, p: Point3, q: Point3) -> Sign {
        self.spheres.farther(p, q)
    }

    fn encloses(&self, through: Point3, p: Point3) -> bool {
        let through_site = self.diagram.coordinates(through);
        let bisector = through_site.bisector(&self.diagram.coordinates(p));
        match bisector.side_of(&self.centre) {
            Some(side) => side == self.half,
            None => self.spheres.encloses(through, p),
        }
    }

    fn steeper(&self, through: Point3, p: Point3, q: Point3) -> Sign {
        self.spheres.steeper(through, p, q)
    }
}

#[inline(always)]
fn exact(p: Point3) -> Vector {
    p.map(Ball::exact)
}

fn unit(v: Vector) -> Vector {
    let inverse = dot(&v, &v).sqrt().inverse();
    v.map(|k| k.mul(&inverse))
}
