//! Cells as closed curves, for drawing and for maps. This is plain floating-point work on the
//! rounded diagram.
//!
//! An outline follows the edges of a cell, clipped to the [frame](crate::frame). Where one edge
//! reaches the frame, the outline runs along the frame to where the next edge leaves it.

use std::f64::consts::{PI, TAU};

use dt2d::voronoi::{End, Polygons, Rect};
use dt2d::{HalfEdge, VertexId};
use geom_predicates::Point2;
use planar_map::UnionFind;

use crate::arc::half_length;
use crate::frame::{ClipFrame, Joint, OutlineArc, PLACE_TOLERANCE};
use crate::{Arc, Hyperbolic};

/// The most that one side of a polygon may stand for of an arc's turn: two degrees.
const MAX_TURN: f64 = PI / 90.0;
/// The most sides that an arc gets because its sites are close.
const MAX_FINE_SIDES: f64 = 1024.0;
/// 2^-36, which is four times the error of a vertex for each unit of its coordinates and its
/// sites'.
const WELD_TOLERANCE: f64 = 1.0 / (1u64 << 36) as f64;

/// The part of an edge that is within the frame.
struct ClippedEdge {
    ends: [Joint; 2],
    curvature: f64,
    /// Half the Euclidean distance between the sites that it parts.
    spacing: f64,
}

impl Hyperbolic {
    /// The cell of `site` as a closed curve, counterclockwise. It is empty for a repeated point.
    ///
    /// The curves of all the sites tile the disk. Of the half-plane they tile the least half-disk
    /// that is centred below the middle of `view` and holds it.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn outline(&self, site: u32, view: Rect) -> Vec<Arc> {
        let frame = ClipFrame::new(self.model(), view);
        let arcs = self.arcs(site, frame, self.vertices());
        arcs.into_iter().map(|piece| piece.arc).collect()
    }

    /// Each [outline](Self::outline) as a polygon, which need not be convex. Neighbours share their
    /// corners.
    ///
    /// A side stands for at most two degrees of an arc, and for less between sites that are close.
    /// Edges that are as short as the error of their ends are contracted. Unlike those of a
    /// Euclidean diagram, the polygons are not tested exactly: one that is as thin as that error
    /// may touch or cross itself.
    pub fn polygons(&self, view: Rect) -> Polygons {
        let frame = ClipFrame::new(self.model(), view);
        let vertices = self.welded_vertices();
        let mut polygons = Polygons::default();
        let mut ring = Vec::new();
        for site in 0..self.euclidean().point_count() as u32 {
            let frame = frame.split_beyond(self.point_of(site));
            ring.clear();
            for piece in self.arcs(site, frame, &vertices) {
                ring.extend(piece.arc.corners(side_count(&piece)));
            }
            normalise(&mut ring);

            polygons.starts.push(polygons.corners.len());
            if ring.len() >= 3 {
                polygons.corners.extend(&ring);
            }
        }
        polygons.starts.push(polygons.corners.len());
        polygons
    }

    /// The vertices, where those that rounding may have put out of order share one position. That
    /// happens for sites that are nearly on one circle.
    fn welded_vertices(&self) -> Vec<Point2> {
        let vertices = self.vertices();
        let mut groups = UnionFind::new(vertices.len());
        for edge in self.euclidean().triangulation().map().edges() {
            let Some(dual) = self.dual(edge) else {
                continue;
            };
            let [End::Vertex(from), End::Vertex(to)] = dual.ends else {
                continue;
            };
            let ends = [from, to].map(|end| vertices[end as usize]);
            if is_negligible(ends, self.euclidean().sites_of(edge)) {
                groups.unite(from, to);
            }
        }

        // Each group takes its least position. That of its root would depend on the numbers of the
        // vertices, which depend on the threads.
        let mut least = vertices.to_vec();
        for (vertex, &position) in (0..).zip(vertices) {
            let root = groups.find(vertex) as usize;
            if position < least[root] {
                least[root] = position;
            }
        }
        (0..vertices.len() as u32)
            .map(|vertex| least[groups.find(vertex) as usize])
            .collect()
    }

    /// Where `site` is. A site without edges is the only one, or repeats another and has no
    /// outline, so for it the first site will do.
    fn point_of(&self, site: u32) -> Point2 {
        let planar = self.euclidean().triangulation();
        let vertex = match self.euclidean().star(site).next() {
            Some(edge) => planar.map().origin(edge),
            None => VertexId::new(0),
        };
        planar.point(vertex)
    }

    /// The outline of `site` within `frame`, with the vertices of the diagram at `vertices`.
    fn arcs(&self, site: u32, frame: ClipFrame, vertices: &[Point2]) -> Vec<OutlineArc> {
        let star = self.euclidean().star(site);
        let edges: Vec<_> = star
            .filter_map(|edge| self.clip(edge, frame, vertices))
            .collect();

        // If no edge can be seen, the cell is all of the frame or none of it. The middle tells
        // which.
        let mut arcs = Vec::new();
        if are_invisible(&edges, frame) && self.nearest(frame.middle()) == Ok(Some(site)) {
            frame.follow_all(&mut arcs);
            return arcs;
        }

        for (i, edge) in edges.iter().enumerate() {
            let [from, to] = edge.ends;
            arcs.push(OutlineArc {
                arc: Arc::new([from.point, to.point], edge.curvature),
                spacing: edge.spacing,
            });

            let next = edges[(i + 1) % edges.len()].ends[0];
            if let Some(exit) = to.place
                && let Some(entry) = next.place
            {
                // An entry that rounding has put just before the exit must not cost a whole turn.
                let length = (entry - exit + PLACE_TOLERANCE).rem_euclid(TAU) - PLACE_TOLERANCE;
                frame.follow([to, next], length, &mut arcs);
            }
        }
        arcs
    }

    /// The part within `frame` of the edge that is dual to `edge`.
    fn clip(&self, edge: HalfEdge, frame: ClipFrame, vertices: &[Point2]) -> Option<ClippedEdge> {
        let dual = self.dual(edge)?;

        // The cells on both sides must get the very same numbers. So the bisector is computed with
        // the lesser site first, and then reversed if need be.
        let [a, b] = self.euclidean().sites_of(edge);
        let is_reversed = b < a;
        let sites = if is_reversed { [b, a] } else { [a, b] };
        let mut bisector = self.model().bisector_of_sites(sites[0], sites[1]);
        if is_reversed {
            bisector.ends.reverse();
            bisector.curvature = -bisector.curvature;
        }

        let mut ends = [0, 1].map(|k| match dual.ends[k] {
            End::Vertex(vertex) => Joint {
                point: vertices[vertex as usize],
                place: None,
            },
            End::Ideal(_) => frame.joint_at(bisector.ends[k]),
        });
        match ends.map(|end| frame.holds(end.point)) {
            [false, false] => return None,
            [false, true] => ends[0] = frame.crossing(sites),
            [true, false] => ends[1] = frame.crossing(sites),
            [true, true] => {}
        }
        Some(ClippedEdge {
            ends,
            curvature: bisector.curvature,
            spacing: half_length(sites),
        })
    }
}

/// Whether the edge with these `ends` is no longer than their error, and may be contracted.
///
/// It must also be far shorter than the gap between its `sites`, whose cells may be that small too.
fn is_negligible(ends: [Point2; 2], sites: [Point2; 2]) -> bool {
    let coordinates = ends.iter().chain(&sites).flatten();
    let size = coordinates.fold(0.0, |size, x| x.abs().max(size));
    half_length(ends) <= (WELD_TOLERANCE * size).min(half_length(sites) / 1024.0)
}

/// Whether a cell has no `edges`, or they all lie so near one point of the frame that the order of
/// their places cannot be trusted.
fn are_invisible(edges: &[ClippedEdge], frame: ClipFrame) -> bool {
    let joints = || edges.iter().flat_map(|edge| edge.ends);
    let Some(on_frame) = joints().find(|joint| joint.place.is_some()) else {
        return edges.is_empty();
    };
    let limit = 100.0 * PLACE_TOLERANCE * frame.radius;
    joints().all(|joint| half_length([on_frame.point, joint.point]) < limit)
}

/// How many sides of a polygon stand for `piece`.
fn side_count(piece: &OutlineArc) -> usize {
    let turn = piece.arc.turn.abs();
    // Each of n sides is off the arc by about the arc's length times its turn, over 8 n². This many
    // keep that well within the spacing.
    let for_spacing = (8.0 * half_length(piece.arc.ends) / piece.spacing * turn).sqrt();
    let for_turn = turn / MAX_TURN;
    for_turn.max(for_spacing.min(MAX_FINE_SIDES)).ceil() as usize
}

/// Drops the repeated corners of `ring`, and starts it at its least corner.
fn normalise(ring: &mut Vec<Point2>) {
    ring.dedup();
    if ring.first() == ring.last() {
        ring.pop();
    }

    let mut least = 0;
    for (i, corner) in ring.iter().enumerate() {
        if *corner < ring[least] {
            least = i;
        }
    }
    ring.rotate_left(least);
}
