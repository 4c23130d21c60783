//! The user's own record of the points and segments that they have put in.

use std::collections::{BTreeMap, BTreeSet};

use cdt_edit::{ConstraintKey, Point2, VertexKey};
use cdt_hier::{Algorithm, Constrained, Crossings, Region};

use crate::judge::{self, Triangle};

#[derive(Clone, Default)]
pub(crate) struct Drawing {
    pub(crate) points: BTreeMap<VertexKey, Point2>,
    pub(crate) segments: BTreeMap<ConstraintKey, [VertexKey; 2]>,
}

impl Drawing {
    /// The triangles of a bulk build, or `None` if that refuses the drawing.
    pub(crate) fn fresh_build(&self, crossings: Crossings) -> Option<BTreeSet<Triangle>> {
        let points: Vec<_> = self.points.values().copied().collect();
        let indices: BTreeMap<_, _> = self.points.keys().zip(0..).collect();
        let segments = self.segments.values();
        let edges: Vec<_> = segments.map(|ends| ends.map(|end| indices[&end])).collect();

        let region = Region::new().points(&points).edges(&edges);
        let options = Constrained::new()
            .algorithm(Algorithm::Hierarchical)
            .crossings(crossings);
        let mesh = options.mesh(&region).ok()?;

        let corners = |cell: &[u32; 3]| cell.map(|i| mesh.points[i as usize]);
        Some(
            mesh.cells
                .iter()
                .map(corners)
                .map(judge::triangle)
                .collect(),
        )
    }

    /// Whether two segments cross at a place that is not one of the points.
    pub(crate) fn has_crossing(&self) -> bool {
        let place = |ends: &[VertexKey; 2]| ends.map(|end| self.points[&end]);
        let segments: Vec<_> = self.segments.values().map(place).collect();
        for &s in &segments {
            for &t in &segments {
                let is_on_both = |&p: &Point2| judge::is_on(s, p) && judge::is_on(t, p);
                if judge::cross(s, t) && !self.points.values().any(is_on_both) {
                    return true;
                }
            }
        }
        false
    }

    /// Removes a point, and the segments that end at it.
    pub(crate) fn remove(&mut self, vertex: VertexKey) -> Option<Point2> {
        self.segments.retain(|_, ends| !ends.contains(&vertex));
        self.points.remove(&vertex)
    }
}
