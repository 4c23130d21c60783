//! The serialised form. Every key survives it, so the user's data can be stored beside it.
//!
//! What is read is not trusted. The triangles are built again from the vertices and the chains, and
//! must be the stored ones.

use std::ops::RangeInclusive;

use dt2d::{Axis, Control};
use geom_predicates::Point2;
use planar_map::{FaceId, GHOST, VertexId};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use site_order::Sites;
use slotmap::SlotMap;

use super::chains::{Chain, Piece};
use super::{Crossings, Editable};
use crate::ConstraintKey;
use crate::cdt::Cdt;
use crate::crossing::is_in_box;

const FORMAT: u32 = 1;

/// Vertices and triangles are listed from number 1 on, each with its version. Removed ones are
/// listed too, so that a position in a list gives the number.
#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    crossings: Crossings,
    /// The bits of the coordinates, which no text format then rounds. A vertex of even version
    /// has been removed.
    vertices: Vec<([u64; 2], u32)>,
    /// The corners are all 0 in a row without a finite triangle.
    faces: Vec<([u32; 3], u32)>,
    chains: SlotMap<ConstraintKey, Chain>,
    steiner_points: Vec<u32>,
}

impl Serialize for Editable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let map = self.cdt.map();
        let stored_vertex = |index: u32| {
            let vertex = VertexId::new(index);
            let bits = self.cdt.point(vertex).map(f64::to_bits);
            (bits, map.vertex_version(vertex))
        };
        let stored_face = |index: u32| {
            let face = FaceId::new(index);
            let corners = if map.is_finite(face) {
                map.corners(face)
            } else {
                [GHOST; 3]
            };
            (corners.map(u32::from), map.face_version(face))
        };
        let mut steiner_points: Vec<u32> = self
            .steiner_points
            .iter()
            .map(|&vertex| vertex.into())
            .collect();
        steiner_points.sort_unstable();

        let stored = Stored {
            format: FORMAT,
            crossings: self.crossings,
            vertices: (1..map.vertex_limit() as u32).map(stored_vertex).collect(),
            faces: (1..map.face_limit() as u32).map(stored_face).collect(),
            chains: self.chains.all.clone(),
            steiner_points,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Editable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?
            .restore()
            .map_err(serde::de::Error::custom)
    }
}

impl Stored {
    fn restore(self) -> Result<Editable, String> {
        if self.format != FORMAT {
            return Err(format!(
                "the triangulation has format {}, and this release reads {FORMAT}",
                self.format
            ));
        }
        let mut editable = Editable::of_cdt(self.triangulate()?).crossings(self.crossings);
        let removed = self.vertex_numbers().filter(|&vertex| !self.has(vertex));
        editable.free_vertices = removed.map(VertexId::new).collect();

        self.restore_edges(&mut editable)?;
        self.restore_face_keys(&mut editable)?;
        for &vertex in &self.steiner_points {
            if !self.has(vertex) {
                return Err(format!("the crossing {vertex} is no vertex"));
            }
            editable.steiner_points.insert(VertexId::new(vertex));
        }
        editable.chains.may_be_bent = self.chains.values().any(|chain| chain.len() > 2);
        editable.chains.all = self.chains;

        // Constraints pass through a Steiner point, and none ends there.
        for &vertex in &editable.steiner_points {
            if editable.is_unconstrained(vertex)
                || !editable.constraints_ending_at(vertex).is_empty()
            {
                return Err(format!("vertex {} is no crossing", vertex.index()));
            }
        }
        Ok(editable)
    }

    /// Makes each piece of each chain a fixed edge.
    fn restore_edges(&self, editable: &mut Editable) -> Result<(), String> {
        for (constraint, chain) in &self.chains {
            if !self.is_chain(chain) {
                return Err(format!("{constraint:?} is no chain of vertices"));
            }
            for &ends in chain.array_windows() {
                if !fix(&mut editable.cdt, ends) {
                    return Err(format!("{constraint:?} crosses another, or skips a vertex"));
                }
                editable.chains.own(Piece { constraint, ends });
            }
        }
        Ok(())
    }

    /// Checks that the rebuilt triangles are the stored ones, and gives them their rows and
    /// versions.
    fn restore_face_keys(&self, editable: &mut Editable) -> Result<(), String> {
        let mut wanted = Vec::with_capacity(self.faces.len());
        let mut triangle_count = 0;
        let mut corners_exist = true;
        for &(corners, version) in &self.faces {
            wanted.push((corners.map(VertexId::new), version));
            if corners != [0; 3] {
                triangle_count += 1;
                corners_exist &= corners.iter().all(|&corner| self.has(corner));
            }
        }

        let is_complete = triangle_count == editable.faces().count();
        if !(corners_exist && is_complete && editable.cdt.map_mut().arrange(&wanted)) {
            return Err(
                "the triangles are not those of the vertices and the constraints".to_owned(),
            );
        }
        Ok(())
    }

    /// The Delaunay triangulation of the vertices, each with its stored number and version.
    fn triangulate(&self) -> Result<Cdt, String> {
        let mut cdt = Cdt::new(Axis::Z);
        for &(bits, version) in &self.vertices {
            let vertex = cdt.map_mut().push_vertex(bits.map(f64::from_bits));
            cdt.map_mut().set_vertex_version(vertex, version);
        }

        let present: Vec<u32> = self
            .vertex_numbers()
            .filter(|&vertex| self.has(vertex))
            .collect();
        let points: Vec<_> = present.iter().map(|&vertex| self.point(vertex)).collect();
        let sites = Sites::of(&points).map_err(|error| error.to_string())?;
        if let Some(repeat) = sites.duplicates.first() {
            return Err(format!(
                "two vertices are at {:?}",
                points[repeat.index as usize]
            ));
        }
        let vertex = |site: usize| VertexId::new(present[sites.order[site] as usize]);
        cdt.attach_all(present.len(), vertex, &Control::new())
            .map_err(|error| error.to_string())?;
        Ok(cdt)
    }

    /// The numbers of the listed vertices, removed or not.
    fn vertex_numbers(&self) -> RangeInclusive<u32> {
        1..=self.vertices.len() as u32
    }

    /// Whether `vertex` is listed, and has not been removed.
    fn has(&self, vertex: u32) -> bool {
        // The ghost is number 0, which wraps to a position beyond the list.
        let entry = self.vertices.get((vertex as usize).wrapping_sub(1));
        entry.is_some_and(|(_, version)| version % 2 == 1)
    }

    fn point(&self, vertex: u32) -> Point2 {
        let (bits, _) = self.vertices[vertex as usize - 1];
        bits.map(f64::from_bits)
    }

    /// Whether these are vertices, at least two, that step monotonically in x and in y.
    fn is_chain(&self, chain: &[VertexId]) -> bool {
        let &[_, .., last] = chain else { return false };
        let point = |vertex: VertexId| self.point(vertex.into());
        let advances = |pair: &[VertexId]| {
            pair[0] != pair[1] && is_in_box([point(pair[0]), point(last)], point(pair[1]))
        };
        chain.iter().all(|&vertex| self.has(vertex.into())) && chain.windows(2).all(advances)
    }
}

/// Makes a fixed edge between two vertices, if nothing is in the way.
fn fix(cdt: &mut Cdt, [a, b]: [VertexId; 2]) -> bool {
    if !cdt.has_triangles() {
        return cdt.neighbours(a).any(|other| other == b);
    }
    cdt.connect([a, b], u64::MAX).is_ok()
}
