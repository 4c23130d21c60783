//! The brute-force judge of a constrained triangulation. It uses big integers and none of the
//! product's arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use cdt_hier::{Algorithm, Constrained, Crossings, RIM, Region, RegionMesh};
use num_bigint::{BigInt, Sign};
use test_kit::{canonical, oracle};

pub(crate) type Path = Vec<[f64; 2]>;

/// Rings, then chains. A chain of one point is a spot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub(crate) rings: Vec<Path>,
    pub(crate) chains: Vec<Path>,
}

impl Drawing {
    pub(crate) fn region(&self) -> Region {
        let mut region = Region::new();
        for ring in &self.rings {
            region = region.ring(ring);
        }
        for chain in &self.chains {
            region = region.line(chain);
        }
        region
    }

    /// The ends of each edge, and whether it is on a ring.
    fn edges(&self) -> Vec<([usize; 2], bool)> {
        let mut edges = Vec::new();
        let mut first = 0;
        for (i, path) in self.rings.iter().chain(&self.chains).enumerate() {
            let n = path.len();
            let ring = i < self.rings.len();
            edges.extend(
                (0..n)
                    .filter(|k| ring || k + 1 < n)
                    .map(|k| ([first + k, first + (k + 1) % n], ring)),
            );
            first += n;
        }
        edges
    }
}

/// The mesh, on which both methods agree, once it has passed every test.
#[track_caller]
pub(crate) fn check(drawing: &Drawing) -> RegionMesh {
    let build = |algorithm| {
        Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split)
            .mesh(&drawing.region())
            .unwrap()
    };
    let mesh = build(Algorithm::Hierarchical);
    let other = build(Algorithm::Insertion);
    let essence = |mesh: &RegionMesh| {
        let cells = mesh
            .cells
            .iter()
            .map(|cell| canonical(&[*cell]))
            .zip(mesh.depths.clone());
        (
            BTreeSet::from_iter(cells),
            mesh.points.clone(),
            mesh.constraints.clone(),
        )
    };
    assert_eq!(essence(&mesh), essence(&other), "input: {drawing:?}");
    for mesh in [&mesh, &other] {
        assert_eq!(links(mesh), Ok(()), "input: {drawing:?}");
    }
    assert_eq!(
        Judge::new(drawing, &mesh).verdict(),
        Ok(()),
        "input: {drawing:?}"
    );
    mesh
}

/// For each directed side, its triangle and the corner opposite.
fn sides(mesh: &RegionMesh) -> BTreeMap<[u32; 2], (u32, u32)> {
    let of = |(at, c): (u32, &[u32; 3])| {
        [0, 1, 2].map(|i| ([c[(i + 1) % 3], c[(i + 2) % 3]], (at, c[i])))
    };
    (0..).zip(&mesh.cells).flat_map(of).collect()
}

fn links(mesh: &RegionMesh) -> Result<(), &'static str> {
    let sides = sides(mesh);
    let beyond = |c: &[u32; 3]| {
        [0, 1, 2].map(|i| {
            sides
                .get(&[c[(i + 2) % 3], c[(i + 1) % 3]])
                .map_or(RIM, |side| side.0)
        })
    };
    ensure(
        sides.len() == 3 * mesh.cells.len(),
        "a side is in two triangles",
    )?;
    ensure(
        mesh.cells
            .iter()
            .map(beyond)
            .eq(mesh.neighbours.iter().copied()),
        "the neighbours are wrong",
    )
}

fn ensure(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

type Whole = Vec<BigInt>;

fn cross(a: &Whole, b: &Whole, c: &Whole) -> BigInt {
    (&b[0] - &a[0]) * (&c[1] - &a[1]) - (&b[1] - &a[1]) * (&c[0] - &a[0])
}

struct Judge<'a> {
    drawing: &'a Drawing,
    mesh: &'a RegionMesh,
    /// The points times three, so that the middle of a triangle is whole too.
    points: Vec<Whole>,
    /// How far rounding may have moved an edge, in the same units.
    slack: BigInt,
}

impl<'a> Judge<'a> {
    fn new(drawing: &'a Drawing, mesh: &'a RegionMesh) -> Self {
        let magnitudes = mesh.points.as_flattened().iter().map(|x| x.abs());
        let size = magnitudes.fold(0.0, f64::max);
        let crossed = Constrained::new().mesh(&drawing.region()).is_err();
        let slack = if crossed {
            4.0 * (size.next_up() - size)
        } else {
            0.0
        };
        let points = oracle::integers(&[&mesh.points[..], &[[slack, 0.0]]].concat());
        let mut points: Vec<Whole> = points
            .into_iter()
            .map(|p| p.into_iter().map(|x| x * 3).collect())
            .collect();
        Self {
            drawing,
            mesh,
            slack: points.pop().unwrap().remove(0),
            points,
        }
    }

    fn verdict(&self) -> Result<(), &'static str> {
        let mesh = self.mesh;
        let sides = sides(self.mesh);
        let at = |i: u32| &self.points[i as usize];
        let fixed: BTreeSet<_> = mesh
            .constraints
            .iter()
            .flat_map(|c| [c.ends, [c.ends[1], c.ends[0]]])
            .collect();
        for (&[a, b], &(_, c)) in &sides {
            ensure(
                cross(at(a), at(b), at(c)).sign() == Sign::Plus,
                "a triangle is not counterclockwise",
            )?;
            let legal = |d: u32| {
                oracle::in_sphere(&[a, b, c, d].map(|i| mesh.points[i as usize]), true) < 0
            };
            let free = match sides.get(&[b, a]) {
                Some(&(_, opposite)) => a < b || legal(opposite),
                None => self.drawing.rings.is_empty(),
            };
            ensure(
                free || fixed.contains(&[a, b]),
                "a free edge is on the rim or has a point in its circle",
            )?;
        }
        for constraint in &mesh.constraints {
            let source = constraint.source.map(|end| end as usize);
            ensure(
                self.drawing.edges().iter().any(|edge| edge.0 == source),
                "a source is no input edge",
            )?;
            ensure(
                constraint
                    .ends
                    .iter()
                    .all(|&end| self.is_near(source, at(end))),
                "a constraint is off its source",
            )?;
        }
        self.conformity(&sides.keys().copied().collect::<Vec<_>>())?;
        self.cover()
    }

    /// No triangle holds a further point, and no side crosses another, or an input edge by more
    /// than rounding.
    fn conformity(&self, sides: &[[u32; 2]]) -> Result<(), &'static str> {
        let side = |[a, b]: [usize; 2], p: usize| {
            cross(&self.points[a], &self.points[b], &self.points[p]).sign()
        };
        let parts = |s: [usize; 2], t: [usize; 2]| side(s, t[0]) * side(s, t[1]) == Sign::Minus;
        let crosses = |s, t| parts(s, t) && parts(t, s);
        let sides: Vec<_> = sides.iter().map(|s| s.map(|end| end as usize)).collect();
        let edges = self.drawing.edges();
        for (i, &s) in sides.iter().enumerate() {
            ensure(
                !sides[..i].iter().any(|&t| crosses(s, t)),
                "two sides cross",
            )?;
            let grazes = |t| s.iter().any(|&end| self.is_near(t, &self.points[end]));
            ensure(
                edges.iter().all(|&(t, _)| !crosses(s, t) || grazes(t)),
                "a side crosses an input edge",
            )?;
        }
        for cell in self
            .mesh
            .cells
            .iter()
            .map(|cell| cell.map(|corner| corner as usize))
        {
            let is_corner = |p: usize| {
                cell.iter()
                    .any(|&corner| self.points[corner] == self.points[p])
            };
            let holds =
                |p: usize| (0..3).all(|i| side([cell[i], cell[(i + 1) % 3]], p) != Sign::Minus);
            ensure(
                (0..self.points.len()).all(|p| is_corner(p) || !holds(p)),
                "a triangle holds a point",
            )?;
        }
        Ok(())
    }

    /// The middle of each triangle of all the points is covered once if it is inside, and otherwise
    /// not at all. Every face of the drawing has such a middle, so with conformity this fixes the
    /// area.
    fn cover(&self) -> Result<(), &'static str> {
        let whole = self
            .drawing
            .rings
            .iter()
            .map(|ring| [&ring[..], &ring[..ring.len().min(1)]].concat());
        let probes = hull_triangles(&Drawing {
            rings: Vec::new(),
            chains: whole.chain(self.drawing.chains.clone()).collect(),
        });
        let named =
            |p: [f64; 2]| &self.points[self.mesh.points.iter().position(|q| *q == p).unwrap()];
        let rings: Vec<_> = self
            .drawing
            .edges()
            .into_iter()
            .filter(|&(_, is_on_ring)| is_on_ring)
            .map(|(ends, _)| ends)
            .collect();
        for corners in probes.iter().map(|corners| corners.map(named)) {
            let middle: Whole = (0..2)
                .map(|k| corners.iter().map(|p| &p[k]).sum::<BigInt>() / 3)
                .collect();
            if self.slack.sign() == Sign::Plus
                && rings.iter().any(|&edge| self.is_near(edge, &middle))
            {
                continue;
            }
            let passes = |&&[a, b]: &&[usize; 2]| {
                let a = &self.points[a];
                let b = &self.points[b];
                (a[1] > middle[1]) != (b[1] > middle[1])
                    && (cross(a, b, &middle).sign() == Sign::Plus) == (b[1] > a[1])
            };
            let inside =
                self.drawing.rings.is_empty() || rings.iter().filter(passes).count() % 2 == 1;
            let at = |cell: &[u32; 3], i: usize| &self.points[cell[i % 3] as usize];
            let holds = |cell: &&[u32; 3]| {
                (0..3).all(|i| cross(at(cell, i), at(cell, i + 1), &middle).sign() != Sign::Minus)
            };
            ensure(
                self.mesh.cells.iter().filter(holds).count() == usize::from(inside),
                "the cover is wrong",
            )?;
        }
        Ok(())
    }

    fn is_near(&self, edge: [usize; 2], p: &Whole) -> bool {
        let [a, b] = edge.map(|end| &self.points[end]);
        let length = (&a[0] - &b[0]).magnitude() + (&a[1] - &b[1]).magnitude();
        let between = |k: usize| {
            (&a[k]).min(&b[k]) - &self.slack <= p[k] && p[k] <= (&a[k]).max(&b[k]) + &self.slack
        };
        between(0) && between(1) && *cross(a, b, p).magnitude() <= length * self.slack.magnitude()
    }
}

/// Triangles that fill the hull of a drawing without rings, as their count shows: a source of
/// probes.
fn hull_triangles(drawing: &Drawing) -> Vec<[[f64; 2]; 3]> {
    let mesh = Constrained::new()
        .algorithm(Algorithm::Insertion)
        .crossings(Crossings::Split)
        .mesh(&drawing.region())
        .unwrap();
    let rim = mesh
        .neighbours
        .as_flattened()
        .iter()
        .filter(|&&cell| cell == RIM)
        .count();
    assert!(
        mesh.cells.is_empty()
            || mesh.cells.len() + rim + 2 == 2 * (mesh.points.len() - mesh.duplicates.len())
    );
    mesh.cells
        .iter()
        .map(|cell| cell.map(|corner| mesh.points[corner as usize]))
        .collect()
}
