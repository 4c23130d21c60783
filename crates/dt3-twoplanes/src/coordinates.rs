//! The coordinates of all the sites and vertices of one diagram, computed in advance for a search
//! that will visit most of its faces.

use std::hint::black_box;

use circle_space::Triangulated;
use dt2d::{FaceId, VertexId};

use crate::chart::Chart;
use crate::overlay::SectionDiagram;
use crate::planar::Planar;

/// How many sites are prefetched together. Tuned on a million uniform points.
pub(crate) const PREFETCH_BLOCK: usize = 256;

/// A diagram's sites and vertices in its chart, for the floating-point filters.
pub(crate) struct Coordinates<C: Chart> {
    pub(crate) sites: Vec<C::Site>,
    pub(crate) vertices: Vec<C::Vertex>,
}

impl<C: Chart> Coordinates<C> {
    pub(crate) fn new(diagram: &SectionDiagram<'_, C>) -> Self {
        let chart = &diagram.chart;
        Self {
            sites: work_share::tabulate(diagram.planar.site_count(), |i| {
                chart.site(VertexId::new(i as u32))
            }),
            vertices: work_share::tabulate(diagram.planar.face_count(), |i| {
                chart.vertex(FaceId::new(i as u32))
            }),
        }
    }

    /// No coordinates, for a search that visits few faces. Every test then takes the exact path.
    pub(crate) fn empty() -> Self {
        Self {
            sites: Vec::new(),
            vertices: Vec::new(),
        }
    }

    /// Reads through the sites of `block` and the triangles near them, to bring them into the
    /// cache.
    ///
    /// The arrays are in curve order. A trace goes through them roughly in order, but too unevenly
    /// for the processor to fetch ahead, and it would take their misses one at a time.
    #[inline(never)]
    pub(crate) fn prefetch(&self, diagram: &SectionDiagram<'_, C>, block: usize) {
        let start = block * PREFETCH_BLOCK;
        let end = self.sites.len().min(start + PREFETCH_BLOCK);
        // There are about two triangles for each site.
        let faces = 2 * start..self.vertices.len().min(2 * end);

        // A cache line holds about two entries of each array, so every other one is read.
        for face in faces.step_by(2) {
            let twins = diagram.planar.twins(FaceId::new(face as u32));
            black_box((self.vertices[face], twins));
        }
        for site in (start..end).step_by(2) {
            let outgoing = diagram.planar.outgoing(VertexId::new(site as u32));
            black_box((self.sites[site], outgoing));
        }
    }
}
