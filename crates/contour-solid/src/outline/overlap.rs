//! Tells rings that partly overlap from rings that nest.
//!
//! A ring's level is the length of the longest chain of rings that each lie wholly within the next.
//! In the union, a place goes by the deepest ring around it: inside at an even level, and in a hole
//! at an odd one. Where rings only nest, that is the even-odd rule.

use cdt_hier::{RIM, RegionMesh};
use geom_predicates::vector::{area_vector, mean, sides};
use geom_predicates::{Point2, Point3};
use planar_map::UnionFind;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

/// For each triangle of the `arrangement` of `rings`, whether it is in their union. `None` if that
/// is the even-odd region. Only x and y count.
pub(super) fn union(rings: &[Vec<Point3>], arrangement: &RegionMesh<3>) -> Option<Vec<bool>> {
    let (faces, face_of) = faces(arrangement);
    let edges = Edges::new(rings);
    let covers: Vec<_> = faces
        .iter()
        .map(|&probe| edges.rings_around(probe))
        .collect();

    // The rings around every face of a ring are the ring itself, and those that it lies within.
    let mut within: Vec<Option<Vec<usize>>> = vec![None; rings.len()];
    for cover in &covers {
        for &ring in cover {
            let common = within[ring].get_or_insert_with(|| cover.clone());
            common.retain(|other| cover.binary_search(other).is_ok());
        }
    }
    let within: Vec<_> = within.into_iter().map(Option::unwrap_or_default).collect();
    let mut outermost_first: Vec<_> = (0..rings.len()).collect();
    outermost_first.sort_by_key(|&ring| within[ring].len());
    let mut levels = vec![0; rings.len()];
    for ring in outermost_first {
        let around = within[ring]
            .iter()
            .filter(|&&other| within[other].len() < within[ring].len());
        levels[ring] = around.map(|&other| levels[other] + 1).max().unwrap_or(0);
    }

    let is_in_union = |cover: &Vec<usize>| {
        cover
            .iter()
            .map(|&ring| levels[ring])
            .max()
            .is_some_and(|deepest: usize| deepest.is_multiple_of(2))
    };
    let in_union: Vec<_> = covers.iter().map(is_in_union).collect();
    let differs = covers
        .iter()
        .zip(&in_union)
        .any(|(cover, &is_in)| is_in != (cover.len() % 2 == 1));
    differs.then(|| face_of.into_iter().map(|face| in_union[face]).collect())
}

/// A point well inside each face that the constraints bound, and the face of each triangle.
fn faces(mesh: &RegionMesh<3>) -> (Vec<Point2>, Vec<usize>) {
    let undirected = |[v, w]: [u32; 2]| [v.min(w), v.max(w)];
    let walls: FxHashSet<_> = mesh
        .constraints
        .iter()
        .map(|edge| undirected(edge.ends))
        .collect();
    let mut sets = UnionFind::new(mesh.cells.len());
    for (cell, (corners, neighbours)) in (0..).zip(mesh.cells.iter().zip(&mesh.neighbours)) {
        for (k, &beyond) in neighbours.iter().enumerate() {
            if beyond != RIM
                && !walls.contains(&undirected([corners[(k + 1) % 3], corners[(k + 2) % 3]]))
            {
                sets.unite(cell, beyond);
            }
        }
    }

    // The middle of a face's largest triangle is the least likely to be rounded out of it.
    let mut largest: Vec<(f64, Point2)> = Vec::new();
    let mut face_of = Vec::with_capacity(mesh.cells.len());
    for (cell, corners) in (0..).zip(&mesh.cells) {
        let first = sets.find(cell);
        if first == cell {
            largest.push((f64::MIN, [0.0; 2]));
        }
        let face = if first == cell {
            largest.len() - 1
        } else {
            face_of[first as usize]
        };
        face_of.push(face);
        let triangle = corners.map(|v| mesh.points[v as usize]);
        let area = area_vector(triangle)[2];
        let [x, y, _] = mean(triangle);
        if area > largest[face].0 {
            largest[face] = (area, [x, y]);
        }
    }
    (
        largest.into_iter().map(|(_, middle)| middle).collect(),
        face_of,
    )
}

/// The edges of the rings, each with the number of its ring.
struct Edges(RTree<GeomWithData<Line<Point2>, usize>>);

impl Edges {
    fn new(rings: &[Vec<Point3>]) -> Self {
        let mut edges = Vec::new();
        for (number, ring) in rings.iter().enumerate() {
            edges
                .extend(sides(ring).map(|[a, b]| {
                    GeomWithData::new(Line::new([a[0], a[1]], [b[0], b[1]]), number)
                }));
        }
        Self(RTree::bulk_load(edges))
    }

    /// The rings, in ascending order, that a ray from `[x, y]` crosses an odd number of times.
    fn rings_around(&self, [x, y]: Point2) -> Vec<usize> {
        let mut crossed = Vec::new();
        for edge in self
            .0
            .locate_in_envelope_intersecting(AABB::from_corners([x, y], [f64::MAX, y]))
        {
            let Line { from, to } = *edge.geom();
            if (from[1] > y) != (to[1] > y)
                && from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]) > x
            {
                crossed.push(edge.data);
            }
        }
        crossed.sort_unstable();
        crossed
            .chunk_by(PartialEq::eq)
            .filter(|run| run.len() % 2 == 1)
            .map(|run| run[0])
            .collect()
    }
}
