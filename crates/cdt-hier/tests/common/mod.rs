//! Drawings, and the checker that builds one by both methods and has the result judged.

mod judge;

use std::collections::{BTreeMap, BTreeSet};

use cdt_hier::{Algorithm, Constrained, Crossings, RIM, Region, RegionMesh};
use judge::Judge;
use test_kit::canonical;

pub(crate) type Path = Vec<[f64; 2]>;

/// Rings, then chains. A chain of one point is a spot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub(crate) rings: Vec<Path>,
    pub(crate) chains: Vec<Path>,
}

/// An edge of a drawing. Points are numbered through the rings and then the chains.
struct Edge {
    ends: [usize; 2],
    is_on_ring: bool,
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

    fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        let mut first = 0;
        for (i, path) in self.rings.iter().chain(&self.chains).enumerate() {
            let n = path.len();
            let is_on_ring = i < self.rings.len();
            let edge_count = if is_on_ring { n } else { n.saturating_sub(1) };
            for k in 0..edge_count {
                let ends = [first + k, first + (k + 1) % n];
                edges.push(Edge { ends, is_on_ring });
            }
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
    assert_eq!(
        depths_by_corners(&mesh),
        depths_by_corners(&other),
        "input: {drawing:?}"
    );
    assert_eq!(mesh.points, other.points, "input: {drawing:?}");
    assert_eq!(mesh.constraints, other.constraints, "input: {drawing:?}");

    for mesh in [&mesh, &other] {
        assert_eq!(links(mesh), Ok(()), "input: {drawing:?}");
    }
    let judgement = Judge::new(drawing, &mesh).verdict();
    assert_eq!(judgement, Ok(()), "input: {drawing:?}");
    mesh
}

/// The sorted corners of each triangle, with its depth.
fn depths_by_corners(mesh: &RegionMesh) -> BTreeSet<([u32; 3], u32)> {
    let corners = mesh.cells.iter().map(|cell| canonical(&[*cell])[0]);
    corners.zip(mesh.depths.iter().copied()).collect()
}

/// What lies on the left of a directed side.
struct Side {
    triangle: u32,
    apex: u32,
}

/// Every directed side of a triangle, by its ends.
fn sides(mesh: &RegionMesh) -> BTreeMap<[u32; 2], Side> {
    let mut sides = BTreeMap::new();
    for (triangle, &[a, b, c]) in (0..).zip(&mesh.cells) {
        for (ends, apex) in [([b, c], a), ([c, a], b), ([a, b], c)] {
            sides.insert(ends, Side { triangle, apex });
        }
    }
    sides
}

/// The neighbour across each side is the triangle that has the same side reversed.
fn links(mesh: &RegionMesh) -> Result<(), &'static str> {
    let sides = sides(mesh);
    let is_each_once = sides.len() == 3 * mesh.cells.len();
    ensure(is_each_once, "a side is in two triangles")?;

    let left_of = |ends: [u32; 2]| sides.get(&ends).map_or(RIM, |side| side.triangle);
    let beyond = |&[a, b, c]: &[u32; 3]| [[c, b], [a, c], [b, a]].map(left_of);
    let expected: Vec<_> = mesh.cells.iter().map(beyond).collect();
    ensure(mesh.neighbours == expected, "the neighbours are wrong")
}

fn ensure(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}
