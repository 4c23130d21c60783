//! Carrying heights and attributes to the added points.
//!
//! Each added point takes the value of the coarse mesh at its place, so that refinement does not
//! change the surface.

use cdt_edit::Place;
use geom_predicates::Point2;
use geom_predicates::planar::{cross, square};
use geom_predicates::vector::dot;
use mesh_query::{blend, weights_within};
use planar_map::VertexId;

use crate::domain::{Domain, OUTSIDE};
use crate::mesher::Mesher;
use crate::shape::scaled_vector;

/// An added point as a weighted mean of the coarse mesh's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    points: [u32; 3],
    weights: [f64; 3],
}

impl Blend {
    /// The mean of the `value` at each of the points. It is within their range, so level ground
    /// stays level.
    pub fn of(&self, value: impl Fn(usize) -> f64) -> f64 {
        let values = self.points.map(|point| value(point as usize));
        blend(self.weights.into_iter().zip(values))
    }

    /// The blend at the place nearest to `p` on the coarse edge between `ends`.
    fn along(domain: &Domain, ends: [VertexId; 2], p: Point2) -> Self {
        let [a, b] = ends.map(|end| domain.cdt.point(end));
        let direction = scaled_vector(a, b, domain.scale);
        let share = (dot(&direction, &scaled_vector(a, p, domain.scale)) / square(direction))
            .clamp(0.0, 1.0);
        let [from, to] = ends.map(|end| domain.names[end.index()]);
        Self {
            points: [from, to, to],
            weights: [1.0 - share, share, 0.0],
        }
    }

    /// The blend at `p` in the coarse triangle of `corners`.
    fn within(domain: &Domain, corners: [VertexId; 3], p: Point2) -> Self {
        let weights = weights_within(&corners.map(|corner| domain.cdt.point(corner)), p);
        let points = corners.map(|corner| domain.names[corner.index()]);
        Self {
            points,
            weights: weights.expect("the walk found the point in this triangle"),
        }
    }
}

/// The blend of each vertex that `mesher` has added to `domain`.
pub(crate) fn blends(domain: &Domain, mesher: &Mesher<'_>) -> Vec<Blend> {
    let given = domain.names.len();
    let mut blends = vec![None; mesher.added()];

    // Each vertex is found in the coarse mesh by a short walk from a neighbour that has been found.
    // The given vertices, from 1 since 0 is the ghost, are where they were.
    let vertices = (1..given as u32).map(VertexId::new);
    let mut found: Vec<_> = vertices
        .map(|vertex| (vertex, Place::Vertex(vertex)))
        .collect();
    while let Some((from, start)) = found.pop() {
        for vertex in mesher
            .cdt
            .neighbours(from)
            .filter(|&vertex| !domain.is_given(vertex))
        {
            if blends[vertex.index() - given].is_some() {
                continue;
            }
            let p = mesher.cdt.point(vertex);
            let walk = domain.cdt.walk(start, mesher.cdt.point(from), p);
            let mut place = walk.last().map_or(start, Place::from);
            blends[vertex.index() - given] = Some(match mesher.segment_at(vertex) {
                Some(segment) => Blend::along(domain, domain.segments[segment as usize].ends, p),
                None => blend_at(domain, place, p),
            });

            // Rounding may put a vertex outside the hull. A walk from there needs an edge that the
            // vertex sees, and an edge that was only handed on from the neighbour may not be one.
            if matches!(place, Place::Outside(_)) && place == start {
                place = domain.cdt.locate(VertexId::new(1), p);
            }
            found.push((vertex, place));
        }
    }
    blends
        .into_iter()
        .map(|blend| blend.expect("the triangulation is connected"))
        .collect()
}

/// The blend at `p`, which is on no segment and lies at `place` in the coarse mesh.
fn blend_at(domain: &Domain, place: Place, p: Point2) -> Blend {
    let map = domain.cdt.map();
    match place {
        Place::Face(face) if domain.labels[face.index()] != OUTSIDE => {
            Blend::within(domain, map.corners(face), p)
        }
        Place::Face(face) => {
            // Rounding has bent a segment around the point, so it belongs to the nearest side.
            let height = |side| {
                let [a, b] = map.ends(side).map(|end| domain.cdt.point(end));
                let direction = scaled_vector(a, b, domain.scale);
                cross(direction, scaled_vector(a, p, domain.scale)) / square(direction).sqrt()
            };
            let nearest = face
                .sides()
                .into_iter()
                .min_by(|&a, &b| height(a).total_cmp(&height(b)));
            Blend::along(domain, map.ends(nearest.expect("a triangle has sides")), p)
        }
        Place::Edge(edge) | Place::Outside(edge) => Blend::along(domain, map.ends(edge), p),
        _ => unreachable!("the coarse mesh has triangles, and no added vertex is on a given one"),
    }
}
