//! Numbers for the faces, kept beside the map so that its edits stay constant in time.

use crate::{FaceId, HalfEdge, PlanarMap};

/// A numbering of some or all of a map's boundary cycles. An edit of the map outdates it.
#[derive(Clone, Debug, Default)]
pub struct Faces {
    /// For each half-edge, the number of the face on its left plus one, or zero if that face has no
    /// number. A new array is thus zeroed memory.
    of_edge: Vec<u32>,
    /// For each face, the first half-edge of its boundary.
    first: Vec<HalfEdge>,
}

impl PlanarMap {
    /// Numbers every boundary cycle, the outer ones too.
    pub fn faces(&self) -> Faces {
        let mut faces = Faces::new(self);
        for edge in self.half_edges() {
            if faces.left_of(edge).is_none() {
                faces.push(self.boundary(edge));
            }
        }
        faces
    }
}

impl Faces {
    /// A numbering of none of `map`'s faces.
    pub fn new(map: &PlanarMap) -> Self {
        Self {
            of_edge: vec![0; map.capacity()],
            first: Vec::with_capacity(map.capacity() / 3),
        }
    }

    /// Gives the next number to the face with this boundary.
    #[inline]
    #[doc(hidden)]
    pub fn push(&mut self, boundary: impl IntoIterator<Item = HalfEdge>) {
        let number_plus_one = self.first.len() as u32 + 1;
        for (i, edge) in boundary.into_iter().enumerate() {
            if i == 0 {
                self.first.push(edge);
            }
            self.of_edge[edge.index()] = number_plus_one;
        }
    }

    /// How many faces have a number.
    pub fn count(&self) -> usize {
        self.first.len()
    }

    /// The faces that have a number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = FaceId> + use<> {
        (0..self.first.len() as u32).map(FaceId)
    }

    /// The face on the left of `edge`, if it has a number.
    #[inline]
    pub fn left_of(&self, edge: HalfEdge) -> Option<FaceId> {
        self.of_edge[edge.index()].checked_sub(1).map(FaceId)
    }

    /// The first half-edge of `face`'s boundary.
    #[inline]
    pub fn first_edge(&self, face: FaceId) -> HalfEdge {
        self.first[face.index()]
    }
}
