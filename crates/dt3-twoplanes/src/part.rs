//! What [tracing](crate::trace) hands on to [linking](crate::link).

use std::ops::Range;

use dt2d::{FaceId, HalfEdge, VertexId};

use crate::slot::Slot;

/// The crossings of one red edge between two cones, or a cone and the hull.
#[derive(Clone, Copy)]
pub(crate) struct Trace {
    /// The tail and the head of the red edge.
    pub(crate) sites: [VertexId; 2],
    /// The slots of the cones before the first crossing and after the last. At the hull it is
    /// [`Slot::NONE`].
    pub(crate) cones: [Slot; 2],
    /// Where its crossings end in [`TracedPart::crossed`].
    pub(crate) end: u32,
}

/// What tracing found for one part: a run of red triangles.
#[derive(Default)]
pub(crate) struct TracedPart {
    pub(crate) faces: Range<u32>,
    /// The triangles that have no cone. Only planes that cross have any.
    pub(crate) coneless: Vec<FaceId>,
    /// The traces that have crossings.
    pub(crate) traces: Vec<Trace>,
    /// The blue edge of each crossing, trace after trace. It points out of the site whose face the
    /// trace leaves.
    pub(crate) crossed: Vec<HalfEdge>,
    pub(crate) tests: u64,
}

impl TracedPart {
    /// The positions in [`Self::crossed`] of trace number `trace`.
    #[inline(always)]
    pub(crate) fn crossings(&self, trace: usize) -> Range<u32> {
        // Before trace 0 the index wraps out of range.
        let previous = self.traces.get(trace.wrapping_sub(1));
        let start = previous.map_or(0, |previous| previous.end);
        start..self.traces[trace].end
    }
}
