//! The brute-force judge of a constrained triangulation. It uses big integers and none of the
//! product's arithmetic.

use std::collections::BTreeSet;

use cdt_hier::{Algorithm, Constrained, Crossings, RIM, RegionMesh};
use num_bigint::{BigInt, Sign};
use test_kit::oracle;

use super::{Drawing, Edge, ensure, sides};

/// A point with whole coordinates.
type Whole = Vec<BigInt>;

/// Twice the signed area of `abc`.
fn cross(a: &Whole, b: &Whole, c: &Whole) -> BigInt {
    (&b[0] - &a[0]) * (&c[1] - &a[1]) - (&b[1] - &a[1]) * (&c[0] - &a[0])
}

pub(super) struct Judge<'a> {
    drawing: &'a Drawing,
    edges: Vec<Edge>,
    mesh: &'a RegionMesh,
    /// The points times three, so that the middle of a triangle is whole too.
    points: Vec<Whole>,
    /// How far rounding may have moved an edge, in the same units.
    slack: BigInt,
}

impl<'a> Judge<'a> {
    pub(super) fn new(drawing: &'a Drawing, mesh: &'a RegionMesh) -> Self {
        // Only crossings are rounded, so a drawing without any gets no slack.
        let magnitudes = mesh.points.as_flattened().iter().map(|x| x.abs());
        let size = magnitudes.fold(0.0, f64::max);
        let ulp = size.next_up() - size;
        let crossed = Constrained::new().mesh(&drawing.region()).is_err();
        let slack = if crossed { 4.0 * ulp } else { 0.0 };

        // The slack is converted as one more point, so that it gets the same unit.
        let mut points = oracle::integers(&[&mesh.points[..], &[[slack, 0.0]]].concat());
        for x in points.iter_mut().flatten() {
            *x *= 3;
        }
        let slack = points.pop().unwrap().remove(0);
        Self {
            drawing,
            edges: drawing.edges(),
            mesh,
            points,
            slack,
        }
    }

    pub(super) fn verdict(&self) -> Result<(), &'static str> {
        self.triangles_are_locally_delaunay()?;
        self.constraints_follow_their_sources()?;
        self.nothing_crosses()?;
        self.triangles_hold_no_points()?;
        self.inside_is_covered_once()
    }

    /// Triangles are counterclockwise, and each side is a constraint or is locally Delaunay. Only a
    /// drawing without rings may have free sides on its rim.
    fn triangles_are_locally_delaunay(&self) -> Result<(), &'static str> {
        let mut fixed = BTreeSet::new();
        for constraint in &self.mesh.constraints {
            let [a, b] = constraint.ends;
            fixed.extend([[a, b], [b, a]]);
        }

        let sides = sides(self.mesh);
        for (&[a, b], side) in &sides {
            let c = side.apex;
            let turn = cross(self.at(a), self.at(b), self.at(c)).sign();
            ensure(turn == Sign::Plus, "a triangle is not counterclockwise")?;

            let is_outside_circle = |d: u32| {
                let tested = [a, b, c, d].map(|i| self.mesh.points[i as usize]);
                oracle::in_sphere(&tested, true) < 0
            };
            let may_be_free = match sides.get(&[b, a]) {
                // An inner edge comes up twice, and is tested once.
                Some(twin) => a < b || is_outside_circle(twin.apex),
                None => self.drawing.rings.is_empty(),
            };
            ensure(
                may_be_free || fixed.contains(&[a, b]),
                "a free edge is on the rim or has a point in its circle",
            )?;
        }
        Ok(())
    }

    fn constraints_follow_their_sources(&self) -> Result<(), &'static str> {
        for constraint in &self.mesh.constraints {
            let source = constraint.source.map(|end| end as usize);
            let is_input = self.edges.iter().any(|edge| edge.ends == source);
            ensure(is_input, "a source is no input edge")?;
            for end in constraint.ends {
                let is_on_source = self.is_near(source, self.at(end));
                ensure(is_on_source, "a constraint is off its source")?;
            }
        }
        Ok(())
    }

    /// No side crosses another, or an input edge by more than rounding.
    fn nothing_crosses(&self) -> Result<(), &'static str> {
        let sides: Vec<_> = sides(self.mesh)
            .keys()
            .map(|ends| ends.map(|end| end as usize))
            .collect();
        for (i, &side) in sides.iter().enumerate() {
            for &earlier in &sides[..i] {
                ensure(!self.crosses(side, earlier), "two sides cross")?;
            }
            for edge in &self.edges {
                if self.crosses(side, edge.ends) {
                    let is_near = |&end: &usize| self.is_near(edge.ends, &self.points[end]);
                    ensure(side.iter().any(is_near), "a side crosses an input edge")?;
                }
            }
        }
        Ok(())
    }

    fn triangles_hold_no_points(&self) -> Result<(), &'static str> {
        for &cell in &self.mesh.cells {
            for p in &self.points {
                let is_corner = cell.iter().any(|&corner| self.at(corner) == p);
                ensure(
                    is_corner || !self.holds(cell, p),
                    "a triangle holds a point",
                )?;
            }
        }
        Ok(())
    }

    /// Probes the middle of each triangle of a mesh of the drawing's whole hull. It must be covered
    /// once if it is inside, and otherwise not at all. Every face of the drawing has such a middle,
    /// so if nothing crosses, this fixes the area.
    fn inside_is_covered_once(&self) -> Result<(), &'static str> {
        let whole = |p: [f64; 2]| {
            let index = self.mesh.points.iter().position(|q| *q == p).unwrap();
            &self.points[index]
        };
        for corners in hull_triangles(self.drawing) {
            let [a, b, c] = corners.map(whole);
            let middle: Whole = (0..2).map(|k| (&a[k] + &b[k] + &c[k]) / 3).collect();

            // Rounding may have moved a ring past a probe that is this close to it.
            let has_slack = self.slack.sign() == Sign::Plus;
            if has_slack && self.ring_edges().any(|edge| self.is_near(edge, &middle)) {
                continue;
            }

            let holds_middle = |&&cell: &&[u32; 3]| self.holds(cell, &middle);
            let covers = self.mesh.cells.iter().filter(holds_middle).count();
            let expected = if self.is_inside(&middle) { 1 } else { 0 };
            ensure(covers == expected, "the cover is wrong")?;
        }
        Ok(())
    }

    fn at(&self, corner: u32) -> &Whole {
        &self.points[corner as usize]
    }

    fn ring_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        self.edges
            .iter()
            .filter(|edge| edge.is_on_ring)
            .map(|edge| edge.ends)
    }

    /// Whether a ray from `p` to the right crosses the rings an odd number of times. Without rings,
    /// everything is inside.
    fn is_inside(&self, p: &Whole) -> bool {
        let meets_ray = |edge: &[usize; 2]| {
            let [a, b] = edge.map(|end| &self.points[end]);
            let straddles = (a[1] > p[1]) != (b[1] > p[1]);
            let rises = b[1] > a[1];
            straddles && (cross(a, b, p).sign() == Sign::Plus) == rises
        };
        self.drawing.rings.is_empty() || self.ring_edges().filter(meets_ray).count() % 2 == 1
    }

    /// Whether `p` is in the triangle or on its boundary.
    fn holds(&self, cell: [u32; 3], p: &Whole) -> bool {
        let [a, b, c] = cell.map(|corner| self.at(corner));
        [(a, b), (b, c), (c, a)]
            .iter()
            .all(|(from, to)| cross(from, to, p).sign() != Sign::Minus)
    }

    /// Whether each segment has its ends strictly on opposite sides of the other.
    fn crosses(&self, first: [usize; 2], second: [usize; 2]) -> bool {
        let separates = |line: [usize; 2], ends: [usize; 2]| {
            let [a, b] = line.map(|end| &self.points[end]);
            let [p, q] = ends.map(|end| cross(a, b, &self.points[end]).sign());
            p * q == Sign::Minus
        };
        separates(first, second) && separates(second, first)
    }

    /// Whether `p` is within the slack of both the box and the line of `edge`.
    fn is_near(&self, edge: [usize; 2], p: &Whole) -> bool {
        let [a, b] = edge.map(|end| &self.points[end]);
        let length = (&a[0] - &b[0]).magnitude() + (&a[1] - &b[1]).magnitude();
        let between = |k: usize| {
            let low = (&a[k]).min(&b[k]) - &self.slack;
            let high = (&a[k]).max(&b[k]) + &self.slack;
            low <= p[k] && p[k] <= high
        };
        between(0) && between(1) && *cross(a, b, p).magnitude() <= length * self.slack.magnitude()
    }
}

/// Triangles that fill the hull of a drawing and cross none of its edges.
fn hull_triangles(drawing: &Drawing) -> Vec<[[f64; 2]; 3]> {
    // A ring becomes a chain that returns to its start, so that nothing is cut away.
    let mut unbounded = Drawing::default();
    for ring in &drawing.rings {
        let mut chain = ring.clone();
        if let Some(&start) = ring.first() {
            chain.push(start);
        }
        unbounded.chains.push(chain);
    }
    unbounded.chains.extend_from_slice(&drawing.chains);
    let mesh = Constrained::new()
        .algorithm(Algorithm::Insertion)
        .crossings(Crossings::Split)
        .mesh(&unbounded.region())
        .unwrap();

    // Euler's formula shows that the triangles leave no hole and no site out.
    if !mesh.cells.is_empty() {
        let neighbours = mesh.neighbours.as_flattened();
        let rim = neighbours.iter().filter(|&&cell| cell == RIM).count();
        let sites = mesh.points.len() - mesh.duplicates.len();
        assert_eq!(mesh.cells.len() + rim + 2, 2 * sites);
    }
    mesh.cells
        .iter()
        .map(|cell| cell.map(|corner| mesh.points[corner as usize]))
        .collect()
}
