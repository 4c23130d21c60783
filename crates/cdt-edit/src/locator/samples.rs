//! The Delaunay hierarchy (Devillers, 2002): the triangulation of a random sample of the vertices,
//! of a sample of that sample, and so on. A corner of the triangle that holds a point at one level
//! is a few steps from that point at the next denser level.
//!
//! Of each block of consecutive vertices, a hash chooses one. So a vertex and its copy in the
//! sample are found from each other by arithmetic, and the choice does not depend on where they
//! are.

use dt2d::{Axis, Control};
use geom_predicates::Point2;
use planar_map::{GHOST, VertexId};
use site_order::Sites;
use smallvec::SmallVec;

use crate::cdt::{Cdt, Place};

/// The vertices to a block. Devillers finds the time flat around 30.
const BLOCK: u32 = 32;

#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// Vertex b is the copy of the one that is chosen from block b. Block 0 has no copy, which ends
    /// the hierarchy.
    cdt: Cdt,
    /// The next level: a sample of this sample.
    sparser: Option<Box<Sample>>,
}

impl Default for Sample {
    fn default() -> Self {
        Self {
            cdt: Cdt::new(Axis::Z),
            sparser: None,
        }
    }
}

/// The vertex whose copy is `copy`.
#[inline]
fn original(copy: VertexId) -> VertexId {
    let block = u32::from(copy);
    // Multiply, fold the high bits down, multiply again, and keep the best mixed bits.
    let mixed = block.wrapping_mul(0x9e37_79b9);
    let hash = (mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b) >> 16;
    VertexId::new(block * BLOCK + hash % BLOCK)
}

/// The copy of `vertex`, if it is chosen.
#[inline]
fn copy_of(vertex: VertexId) -> Option<VertexId> {
    let copy = VertexId::new(u32::from(vertex) / BLOCK);
    (copy != GHOST && original(copy) == vertex).then_some(copy)
}

impl Sample {
    /// The hierarchy over the attached vertices of `whole`.
    pub(super) fn of(whole: &Cdt) -> Self {
        let mut sample = Self::default();
        let copies: Vec<_> = whole.attached_vertices().filter_map(copy_of).collect();
        if copies.is_empty() {
            return sample;
        }
        for &copy in &copies {
            sample.put(copy, whole.place(original(copy)));
        }

        let place = |copy: u32| sample.cdt.place(VertexId::new(copy));
        let order = Sites::among(copies.into_iter().map(u32::from).collect(), place).order;
        let vertex = |site: usize| VertexId::new(order[site]);
        let built = sample.cdt.attach_all(order.len(), vertex, &Control::new());
        built.expect("a sample of the vertices fits in the memory that their build gave back");
        sample.sparser = Some(Box::new(Self::of(&sample.cdt)));
        sample
    }

    /// The originals of the corners of the triangle here that holds `p`, with the nearest first.
    pub(super) fn corners_around(&self, p: Point2) -> SmallVec<[VertexId; 3]> {
        let mut corners = self.cdt.vertices_at(self.locate(p), p);
        let distance = |i: usize| {
            let [x, y] = self.cdt.place(corners[i]);
            (x - p[0]).abs() + (y - p[1]).abs()
        };
        let nearest = (0..corners.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        if let Some(nearest) = nearest {
            corners.swap(0, nearest);
        }
        corners.into_iter().map(original).collect()
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: VertexId, p: Point2) {
        if let Some(copy) = copy_of(vertex) {
            self.add_copy(copy, p);
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, vertex: VertexId) {
        if let Some(copy) = copy_of(vertex) {
            self.remove_copy(copy);
        }
    }

    fn locate(&self, p: Point2) -> Place {
        let starts = match &self.sparser {
            Some(sparser) => sparser.corners_around(p),
            None => SmallVec::new(),
        };
        self.cdt.locate_from_any(&starts, p)
    }

    fn add_copy(&mut self, copy: VertexId, p: Point2) {
        let place = self.locate(p);
        self.put(copy, p);
        self.cdt.attach(copy, place);
        self.cdt.map_mut().clear_journal();
        self.sparser.get_or_insert_default().add(copy, p);
    }

    fn remove_copy(&mut self, copy: VertexId) {
        self.cdt.detach(copy);
        self.cdt.map_mut().clear_journal();
        if let Some(sparser) = &mut self.sparser {
            sparser.remove(copy);
        }
    }

    /// Makes `copy` a detached vertex at `p`.
    fn put(&mut self, copy: VertexId, p: Point2) {
        let map = self.cdt.map_mut();
        while map.vertex_limit() <= copy.index() {
            map.push_vertex(p);
        }
        map.set_data(copy, p);
    }
}
