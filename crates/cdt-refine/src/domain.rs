//! What is refined in one go: a polygon, or all that are welded, in a triangulation of their hull.
//!
//! The mesh that is given is the *coarse* one. The triangles outside it are kept too, since they
//! stop a rounded point from pushing one edge across another.

use std::ops::Range;

use cdt_edit::{Cdt, FIXED};
use cdt_hier::{LayerMesh, RIM};
use geom_predicates::planar::scale_for;
use geom_predicates::vector::sorted_ends;
use planar_map::{FaceId, VertexId};
use rustc_hash::FxHashMap;
use simplex_mesh::Control;
use site_order::bounding_box;

use crate::RefineError;
use crate::submesh::SubMesh;

/// The label of a triangle that is not to be meshed.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// A constrained edge of the coarse mesh, or a side of its rim.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) ends: [VertexId; 2],
    /// The input edge that it is a part of, in the layer's numbers.
    pub(crate) source: [u32; 2],
}

/// The coarse triangles of a domain, and those between them and their hull.
pub(crate) struct Domain {
    pub(crate) cdt: Cdt,
    /// For each triangle, its position among the coarse cells of this domain, or [`OUTSIDE`].
    pub(crate) labels: Vec<u32>,
    /// The layer's number of each vertex. The first entry is the ghost's.
    pub(crate) names: Vec<u32>,
    pub(crate) segments: Vec<Segment>,
    /// The position of each segment, by its sorted ends.
    segment_between: FxHashMap<[VertexId; 2], u32>,
    /// The power of two that brings the extent to about 1, so that products of lengths stay in
    /// range.
    pub(crate) scale: f64,
}

/// The source of each constraint of a mesh, by its sorted ends.
pub(crate) type Sources = FxHashMap<[u32; 2], [u32; 2]>;

impl Domain {
    /// The domain of some `cells` of the `mesh` of a layer over `points`. No other cell may be a
    /// neighbour of theirs.
    pub(crate) fn new<const D: usize>(
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
        cells: Range<usize>,
        sources: &Sources,
        control: &Control,
    ) -> Result<Self, RefineError> {
        let mut part = SubMesh::of(points, mesh, cells.clone());
        let segments = segments(&part, sources);
        part.fill_hull(control)?;

        let mut cdt = Cdt::of_cells(&part.places, &part.cells, &part.neighbours)?;
        for segment in &segments {
            let edge = cdt
                .map()
                .edge_between(segment.ends[0], segment.ends[1])
                .ok_or(RefineError::Mismatch)?;
            cdt.map_mut().set_mark(edge, FIXED);
        }

        // Face 0 of the map is no triangle. The coarse cells follow it, and then those outside.
        let mut labels: Vec<u32> = [OUTSIDE].into_iter().chain(0..cells.len() as u32).collect();
        labels.resize(cdt.map().face_limit(), OUTSIDE);

        Ok(Self {
            cdt,
            labels,
            names: [RIM].into_iter().chain(part.names).collect(),
            segment_between: segments
                .iter()
                .map(|segment| sorted_ends(segment.ends))
                .zip(0..)
                .collect(),
            segments,
            scale: scale_for(bounding_box(part.places.into_iter())),
        })
    }

    /// Whether `vertex` is one of the coarse mesh.
    #[inline]
    pub(crate) fn is_given(&self, vertex: VertexId) -> bool {
        vertex.index() < self.names.len()
    }

    /// The position of the segment that has these `ends`.
    pub(crate) fn segment_between(&self, ends: [VertexId; 2]) -> u32 {
        self.segment_between[&sorted_ends(ends)]
    }

    /// The component of `first`: the triangles that it reaches without crossing a segment. They are
    /// marked in `is_reached`.
    pub(crate) fn component_of(&self, first: FaceId, is_reached: &mut [bool]) -> Vec<FaceId> {
        let mut component = Vec::new();
        let mut stack = vec![first];
        while let Some(face) = stack.pop() {
            if is_reached[face.index()] {
                continue;
            }
            is_reached[face.index()] = true;
            component.push(face);
            for side in face.sides() {
                if !self.cdt.is_fixed(side) {
                    stack.push(self.cdt.map().twin(side).face());
                }
            }
        }
        component
    }

    /// The triangles that are to be meshed.
    pub(crate) fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.cdt
            .map()
            .finite_faces()
            .filter(|face| self.labels[face.index()] != OUTSIDE)
    }
}

/// The sides of `part` that are constrained or on the rim, each once.
fn segments(part: &SubMesh, sources: &Sources) -> Vec<Segment> {
    let mut segments = Vec::new();
    for (slot, &beyond) in part.neighbours.as_flattened().iter().enumerate() {
        // A side between two cells is taken from the earlier one.
        if (beyond as usize) < slot / 3 {
            continue;
        }
        let ends = part.side(slot);
        let named = ends.map(|end| part.names[end as usize]);
        let source = match sources.get(&sorted_ends(named)) {
            Some(&source) => source,
            // The hull of points without a polygon has sides that no input edge stands for.
            None if beyond == RIM => named,
            None => continue,
        };
        // Vertex 0 is the ghost, so the vertices are numbered from 1.
        segments.push(Segment {
            ends: ends.map(|end| VertexId::new(end + 1)),
            source,
        });
    }
    segments
}
