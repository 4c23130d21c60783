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
    let (inner_points, face_of) = faces(arrangement);
    let edges = RingEdges::new(rings);
    // The cover of a face is the list of the rings around it.
    let covers: Vec<_> = inner_points
        .iter()
        .map(|&p| edges.rings_around(p))
        .collect();
    let levels = nesting_levels(rings.len(), &covers);

    let mut in_union = Vec::with_capacity(covers.len());
    let mut differs = false;
    for cover in &covers {
        let deepest = cover.iter().map(|&ring| levels[ring]).max();
        let is_in_union = deepest.is_some_and(|level| level.is_multiple_of(2));
        let is_in_even_odd = cover.len() % 2 == 1;
        differs |= is_in_union != is_in_even_odd;
        in_union.push(is_in_union);
    }
    differs.then(|| face_of.into_iter().map(|face| in_union[face]).collect())
}

/// The level of each ring, given the ascending list of the rings around each face.
fn nesting_levels(ring_count: usize, covers: &[Vec<usize>]) -> Vec<usize> {
    // The rings around every face of a ring are the ring itself, and those that it lies within.
    let mut within: Vec<Option<Vec<usize>>> = vec![None; ring_count];
    for cover in covers {
        for &ring in cover {
            let common = within[ring].get_or_insert_with(|| cover.clone());
            common.retain(|other| cover.binary_search(other).is_ok());
        }
    }
    let within: Vec<_> = within.into_iter().map(Option::unwrap_or_default).collect();

    // A ring has a longer list than any ring strictly around it, so those get their levels first.
    let mut outermost_first: Vec<_> = (0..ring_count).collect();
    outermost_first.sort_by_key(|&ring| within[ring].len());
    let mut levels = vec![0; ring_count];
    for ring in outermost_first {
        for &other in &within[ring] {
            if within[other].len() < within[ring].len() {
                levels[ring] = levels[ring].max(levels[other] + 1);
            }
        }
    }
    levels
}

/// A point well inside each face that the constraints bound, and the face of each triangle.
fn faces(mesh: &RegionMesh<3>) -> (Vec<Point2>, Vec<usize>) {
    let undirected = |[v, w]: [u32; 2]| [v.min(w), v.max(w)];
    let constrained: FxHashSet<_> = mesh
        .constraints
        .iter()
        .map(|edge| undirected(edge.ends))
        .collect();
    let mut connected = UnionFind::new(mesh.cells.len());
    for (cell, (corners, neighbours)) in (0..).zip(mesh.cells.iter().zip(&mesh.neighbours)) {
        for (k, &beyond) in neighbours.iter().enumerate() {
            let side = undirected([corners[(k + 1) % 3], corners[(k + 2) % 3]]);
            if beyond != RIM && !constrained.contains(&side) {
                connected.unite(cell, beyond);
            }
        }
    }

    // The middle of a face's largest triangle is the least likely to be rounded out of it.
    let mut largest: Vec<(f64, Point2)> = Vec::new();
    let mut face_of = Vec::with_capacity(mesh.cells.len());
    for (cell, corners) in (0..).zip(&mesh.cells) {
        // The root of a set is its least triangle, so that one opens the face.
        let root = connected.find(cell);
        let face = if root == cell {
            largest.push((f64::MIN, [0.0; 2]));
            largest.len() - 1
        } else {
            face_of[root as usize]
        };
        face_of.push(face);
        let triangle = corners.map(|v| mesh.points[v as usize]);
        let area = area_vector(triangle)[2];
        let [x, y, _] = mean(triangle);
        let (largest_area, _) = largest[face];
        if area > largest_area {
            largest[face] = (area, [x, y]);
        }
    }
    let middles = largest.into_iter().map(|(_, middle)| middle).collect();
    (middles, face_of)
}

/// The edges of the rings, each with the number of its ring.
struct RingEdges(RTree<GeomWithData<Line<Point2>, usize>>);

impl RingEdges {
    fn new(rings: &[Vec<Point3>]) -> Self {
        let mut edges = Vec::new();
        for (number, ring) in rings.iter().enumerate() {
            for [a, b] in sides(ring) {
                let line = Line::new([a[0], a[1]], [b[0], b[1]]);
                edges.push(GeomWithData::new(line, number));
            }
        }
        Self(RTree::bulk_load(edges))
    }

    /// The rings, in ascending order, that a ray from `[x, y]` crosses an odd number of times.
    fn rings_around(&self, [x, y]: Point2) -> Vec<usize> {
        let mut crossed = Vec::new();
        let ray = AABB::from_corners([x, y], [f64::MAX, y]);
        for edge in self.0.locate_in_envelope_intersecting(ray) {
            let Line { from, to } = *edge.geom();
            if (from[1] > y) == (to[1] > y) {
                continue;
            }
            let crossing = from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
            if crossing > x {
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
