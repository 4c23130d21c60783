//! The brute-force oracle, which measures each distance to every edge of the rim.

use std::collections::HashSet;

use cdt_hier::{LayerMesh, RIM};
use medial_axis::{Axis, MedialAxis};
use test_kit::vector::distance;

use crate::shapes::{Point, Rings, mesh};

/// Checks the axis of `rings` against its definition, to within `slack`.
#[track_caller]
pub(crate) fn check(rings: &Rings, tolerance: f64, slack: f64) -> Axis {
    let (points, mesh) = mesh(rings);
    let options = MedialAxis::new().tolerance(tolerance);
    let axis = options.trace(&points, &mesh).unwrap();
    let rim = Rim::new(&points, &mesh, slack);

    // Each vertex is inside, and its radius is its distance from the rim.
    for (&p, &radius) in axis.points.iter().zip(&axis.radii) {
        assert!(rim.encloses(p), "{p:?} is outside {rings:?}");
        let error = (distance_to(&rim.edges, p) - radius).abs();
        assert!(
            error <= slack,
            "{p:?} does not have the radius {radius} in {rings:?}"
        );
    }

    // The lines stay inside between their vertices.
    let lines = segments(&axis);
    for &[a, b] in &lines {
        let middle = [0, 1].map(|k| a[k].midpoint(b[k]));
        assert!(rim.encloses(middle), "{middle:?} is outside {rings:?}");
    }

    // No branch is missing: the centre of each largest disk is near the lines.
    for edge in rim.sample_edges() {
        for share in [0.13, 0.5, 0.92] {
            let centre = rim.centre_of_largest_disk(edge, share);
            let is_near = distance_to(&lines, centre) <= tolerance + 1e4 * slack;
            assert!(is_near, "{centre:?} is missed in {rings:?}");
        }
    }
    axis
}

/// The boundary of a mesh.
struct Rim {
    /// Each has the inside on its left.
    edges: Vec<[Point; 2]>,
    /// The error that is allowed in a distance.
    slack: f64,
}

impl Rim {
    fn new(given: &[Point], mesh: &LayerMesh, slack: f64) -> Self {
        let points = [given, &mesh.added].concat();
        let mut edges = Vec::new();
        for (cell, neighbours) in mesh.cells.iter().zip(&mesh.neighbours) {
            for facet in (0..3).filter(|&facet| neighbours[facet] == RIM) {
                let ends = [cell[(facet + 1) % 3], cell[(facet + 2) % 3]];
                edges.push(ends.map(|end| points[end as usize]));
            }
        }
        Self { edges, slack }
    }

    /// Whether `p` is on the rim, or a ray from it to the right crosses an odd number of edges.
    fn encloses(&self, p: Point) -> bool {
        if distance_to(&self.edges, p) <= self.slack {
            return true;
        }
        let crosses_ray = |[a, b]: &&[Point; 2]| {
            let straddles = (a[1] > p[1]) != (b[1] > p[1]);
            straddles && a[0] + (p[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > p[0]
        };
        self.edges.iter().filter(crosses_ray).count() % 2 == 1
    }

    /// At most 40 of the edges, all much longer than the slack.
    fn sample_edges(&self) -> impl Iterator<Item = [Point; 2]> {
        let stride = 1 + self.edges.len() / 40;
        let sample = self.edges.iter().copied().step_by(stride);
        sample.filter(|&[a, b]| distance(a, b) > 1e6 * self.slack)
    }

    /// Finds by bisection the largest disk that touches `edge` at `share` of its length, and that
    /// the rim does not cut.
    fn centre_of_largest_disk(&self, edge: [Point; 2], share: f64) -> Point {
        let [a, b] = edge;
        let foot = along(edge, share);
        let normal = [a[1] - b[1], b[0] - a[0]].map(|x| x / distance(a, b));
        let centre = |radius: f64| [0, 1].map(|k| foot[k] + radius * normal[k]);

        let mut low = 0.0;
        let mut high = 1e5;
        for _ in 0..70 {
            let radius = f64::midpoint(low, high);
            let clearance = distance_to(&self.edges, centre(radius));
            if clearance > radius * (1.0 - 1e-13) - 0.01 * self.slack {
                low = radius;
            } else {
                high = radius;
            }
        }

        // A disk that starts in a sliver can escape it, and then grows outside.
        if self.encloses(centre(low)) {
            centre(low)
        } else {
            foot
        }
    }
}

/// The numbers of connected parts and of independent loops.
#[derive(Debug, PartialEq)]
pub(crate) struct Topology {
    pub(crate) parts: usize,
    pub(crate) loops: usize,
}

pub(crate) fn topology_of(axis: &Axis) -> Topology {
    topology_of_graph(line_ends(axis))
}

/// The topology of the triangles. It is that of their edges, less the loop that each one fills.
pub(crate) fn topology_of_area(rings: &Rings) -> Topology {
    let (_, LayerMesh { cells, .. }) = mesh(rings);
    let sides = cells.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let edges: HashSet<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let graph = topology_of_graph(edges.into_iter());
    Topology {
        parts: graph.parts,
        loops: graph.loops - cells.len(),
    }
}

/// Adds the edges one by one. Each merges the parts that it touches, and closes a loop if its ends
/// were connected already.
fn topology_of_graph(edges: impl Iterator<Item = [u32; 2]>) -> Topology {
    let mut parts: Vec<Vec<u32>> = Vec::new();
    let mut loops = 0;
    for [a, b] in edges {
        let holds_either = |part: &mut Vec<u32>| part.contains(&a) || part.contains(&b);
        let holds_both = |part: &Vec<u32>| part.contains(&a) && part.contains(&b);
        let touched: Vec<_> = parts.extract_if(.., holds_either).collect();
        if a == b || touched.iter().any(holds_both) {
            loops += 1;
        }

        let mut merged = touched.concat();
        merged.extend([a, b]);
        parts.push(merged);
    }
    Topology {
        parts: parts.len(),
        loops,
    }
}

/// The first and the last vertex of each line.
pub(crate) fn line_ends(axis: &Axis) -> impl Iterator<Item = [u32; 2]> {
    let lines = axis.lines.iter();
    lines.map(|line| [line.vertices[0], line.vertices[line.vertices.len() - 1]])
}

pub(crate) fn segments(axis: &Axis) -> Vec<[Point; 2]> {
    let mut segments = Vec::new();
    for line in &axis.lines {
        for &[a, b] in line.vertices.array_windows() {
            segments.push([axis.points[a as usize], axis.points[b as usize]]);
        }
    }
    segments
}

pub(crate) fn distance_to(segments: &[[Point; 2]], p: Point) -> f64 {
    segments
        .iter()
        .map(|&segment| distance(nearest_on(segment, p), p))
        .fold(f64::INFINITY, f64::min)
}

fn nearest_on([a, b]: [Point; 2], p: Point) -> Point {
    let step = [b[0] - a[0], b[1] - a[1]];
    let projection = (p[0] - a[0]) * step[0] + (p[1] - a[1]) * step[1];
    // The floor keeps a segment without length from dividing by zero.
    let squared_length = (step[0] * step[0] + step[1] * step[1]).max(1e-300);
    along([a, b], (projection / squared_length).clamp(0.0, 1.0))
}

/// The point at `share` of the way from `a` to `b`.
pub(crate) fn along([a, b]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|k| a[k] + share * (b[k] - a[k]))
}
