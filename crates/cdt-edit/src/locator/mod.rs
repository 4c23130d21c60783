//! Point location without a good hint.
//!
//! Each start is given a short walk, the cheapest first: the caller's hint, and then a vertex from
//! a [grid]. If neither arrives, the [samples] lead near to the point in O(log n) expected steps.
//! The samples know no constraints, so the last walk must also cross the long triangles that lie
//! between constraints.

mod grid;
mod samples;

use geom_predicates::Point2;
use planar_map::{FaceId, GHOST, VertexId};

use self::grid::Grid;
use self::samples::Sample;
use crate::cdt::{Cdt, Place};

/// The steps of a short walk. The way through the samples costs about as much. Tuned on points in
/// rows.
const SHORT_WALK: usize = 48;

#[derive(Clone, Debug, Default)]
pub(crate) struct Locator {
    grid: Grid,
    sample: Sample,
    /// A vertex near to the last edit.
    recent: Option<VertexId>,
}

impl Locator {
    pub(crate) fn new(cdt: &Cdt) -> Self {
        Self {
            grid: Grid::new(cdt),
            sample: Sample::of(cdt),
            recent: None,
        }
    }

    /// Where `p` is. The `hint` is a finite triangle.
    #[inline]
    pub(crate) fn locate(&self, cdt: &Cdt, p: Point2, hint: Option<FaceId>) -> Place {
        if let Some(start) = hint
            && let [corner, ..] = cdt.map().corners(start)
            && self.grid.are_near(cdt.place(corner), p)
            && let Some(place) = cdt.locate_nearby(start, p, SHORT_WALK)
        {
            return place;
        }
        if let Some(vertex) = self.grid.vertex_near(p)
            && let Some(start) = cdt.face_at(vertex)
            && let Some(place) = cdt.locate_nearby(start, p, SHORT_WALK)
        {
            return place;
        }
        self.locate_from_afar(cdt, p, hint)
    }

    /// Where `p` is, with the last edit as the hint.
    #[inline]
    pub(crate) fn locate_near_last_edit(&self, cdt: &Cdt, p: Point2) -> Place {
        let Some(recent) = self.recent else {
            return self.locate(cdt, p, None);
        };
        cdt.locate_beyond(recent, p)
            .unwrap_or_else(|| self.locate(cdt, p, cdt.face_at(recent)))
    }

    /// Takes note of `vertex`, which has just been attached.
    #[inline]
    pub(crate) fn add(&mut self, cdt: &Cdt, vertex: VertexId) {
        self.recent = Some(vertex);
        self.grid.add(cdt, vertex);
        self.sample.add(vertex, cdt.place(vertex));
    }

    /// Forgets `vertex`, which was at `p`, and is about to be detached or has been nudged.
    #[inline]
    pub(crate) fn remove(&mut self, cdt: &Cdt, vertex: VertexId, p: Point2) {
        self.grid.remove(cdt, vertex, p);
        self.sample.remove(vertex);

        // If this neighbour is detached later, it has no triangle, and so is never used as a start.
        let neighbour = cdt
            .map()
            .outgoing(vertex)
            .map(|spoke| cdt.map().head(spoke));
        self.recent = neighbour.filter(|&head| head != GHOST);
    }

    /// Where `p` is, when no short walk has arrived.
    #[inline(never)]
    fn locate_from_afar(&self, cdt: &Cdt, p: Point2, hint: Option<FaceId>) -> Place {
        // Where the vertices are sparse, or the triangles long, a hint that seems far is still
        // good.
        if let Some(place) = hint.and_then(|start| cdt.locate_nearby(start, p, SHORT_WALK / 4)) {
            return place;
        }
        cdt.locate_from_any(&self.sample.corners_around(p), p)
    }
}
