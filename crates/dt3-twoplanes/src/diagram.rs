//! One layer's diagram with its coordinates worked out, for a search that will visit most of its
//! faces.

use std::hint::black_box;

use dt2d::{FaceId, VertexId};

use crate::chart::Chart;
use crate::overlay::Layer;
use crate::planar::Planar;
use circle_space::Triangulated;

/// How many sites are prefetched together. Tuned on a million uniform points.
pub(crate) const BLOCK: usize = 256;

/// Where the arrays are left empty, the exact test stands in.
pub(crate) struct Diagram<C: Chart> {
    pub(crate) sites: Vec<C::Site>,
    pub(crate) vertices: Vec<C::Vertex>,
}

impl<C: Chart> Diagram<C> {
    pub(crate) fn new(layer: &Layer<'_, C>) -> Self {
        let chart = &layer.chart;
        Self {
            sites: work_share::tabulate(layer.planar.site_count(), |i| {
                chart.site(VertexId::new(i as u32))
            }),
            vertices: work_share::tabulate(layer.planar.face_count(), |i| {
                chart.vertex(FaceId::new(i as u32))
            }),
        }
    }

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
    pub(crate) fn prefetch(&self, layer: &Layer<'_, C>, block: usize) {
        let sites = block * BLOCK..self.sites.len().min((block + 1) * BLOCK);
        // There are about two triangles for each site, and two of anything here to a cache line.
        for face in (2 * sites.start..self.vertices.len().min(2 * sites.end)).step_by(2) {
            black_box((
                self.vertices[face],
                layer.planar.twins(FaceId::new(face as u32)),
            ));
        }
        for site in sites.step_by(2) {
            black_box((
                self.sites[site],
                layer.planar.outgoing(VertexId::new(site as u32)),
            ));
        }
    }
}
