//! Each query, compared with a search of everything. Points are multiples of a half, so plain
//! floats are exact.

use std::collections::BTreeSet;

use cdt_edit::{Editable, Location, Point2, Step};

use crate::judge::{cross, is_on, side};
use crate::model::Model;

pub(crate) fn check(model: &mut Model) {
    let mut hint = Location::Outside;
    for _ in 0..6 {
        let from = query_point(model);
        let mut to = query_point(model);
        if model.random.below(20) == 0 {
            to = from;
        }

        let mesh = &model.mesh;
        check_location(mesh, from, mesh.locate(from).unwrap());
        hint = mesh.locate_near(from, hint).unwrap();
        check_location(mesh, from, hint);
        check_nearest(mesh, from);
        check_conflicts(mesh, from);
        check_trace(mesh, [from, to]);

        let is_clear = sees(mesh, [from, to]);
        assert_eq!(mesh.sees(from, to), Ok(is_clear), "{from:?} {to:?}");
    }
    check_stars(&model.mesh);
}

/// A point of the lattice, moved by up to two half steps along each axis.
fn query_point(model: &mut Model) -> Point2 {
    model.point().map(|x| x + model.random.whole(2) / 2.0)
}

fn check_stars(mesh: &Editable) {
    for vertex in mesh.vertices() {
        let has_vertex = |&face: &_| mesh.corners(face).unwrap().contains(&vertex);
        let expected: BTreeSet<_> = mesh.faces().filter(has_vertex).collect();
        assert_eq!(BTreeSet::from_iter(mesh.star(vertex)), expected);
    }
}

fn sides([a, b, c]: [Point2; 3]) -> [[Point2; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn check_location(mesh: &Editable, p: Point2, location: Location) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let holds = |face| {
        let edges = sides(mesh.triangle(face).unwrap());
        edges.iter().all(|&edge| side(edge, p) > 0)
    };
    match location {
        Location::Vertex(vertex) => assert_eq!(at(vertex), p),
        Location::Edge(ends) => {
            assert!(mesh.edge_faces(ends).is_some());
            assert!(is_on(ends.map(at), p));
            assert!(!ends.map(at).contains(&p));
        }
        Location::Face(face) => assert!(holds(face)),
        Location::Outside => {
            assert!(!mesh.faces().any(holds));
            assert!(!mesh.edges().any(|ends| is_on(ends.map(at), p)));
            assert!(mesh.vertices().all(|vertex| at(vertex) != p));
        }
    }
}

fn check_nearest(mesh: &Editable, p: Point2) {
    let squared_distance = |vertex| {
        let q = mesh.point(vertex).unwrap();
        (q[0] - p[0]).powi(2) + (q[1] - p[1]).powi(2)
    };
    let least = mesh.vertices().map(squared_distance).reduce(f64::min);
    assert_eq!(mesh.nearest(p).unwrap().map(squared_distance), least);
}

/// The faces in conflict with `p` are those that its insertion removes.
fn check_conflicts(mesh: &Editable, p: Point2) {
    let mut grown = mesh.clone();
    grown.insert(p).unwrap();
    let removed: BTreeSet<_> = grown.changes().removed_faces().collect();
    assert_eq!(BTreeSet::from_iter(mesh.conflicts(p).unwrap()), removed);
}

fn check_trace(mesh: &Editable, way: [Point2; 2]) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let [from, to] = way;
    let steps: Vec<_> = mesh.trace(from, to).unwrap().collect();

    // A way of no length inside an edge may go along it in either direction.
    if from == to && matches!(mesh.locate(from), Ok(Location::Edge(_))) {
        assert!(matches!(steps[..], [Step::Along(ends)] if is_on(ends.map(at), from)));
        return;
    }

    let expected = steps_in_any_order(mesh, way);
    assert_eq!(
        steps.len(),
        expected.len(),
        "{way:?} {steps:?} {expected:?}"
    );
    for step in &expected {
        assert!(steps.contains(step), "{way:?} {steps:?} lacks {step:?}");
    }
    check_order(mesh, way, &steps);
}

/// How far along the way `p` is, times the length of the way.
fn progress([from, to]: [Point2; 2], p: Point2) -> f64 {
    (p[0] - from[0]) * (to[0] - from[0]) + (p[1] - from[1]) * (to[1] - from[1])
}

/// Tries every vertex, every directed edge and every face against the way.
fn steps_in_any_order(mesh: &Editable, way: [Point2; 2]) -> Vec<Step> {
    let at = |vertex| mesh.point(vertex).unwrap();
    let [from, to] = way;
    let mut steps = Vec::new();
    for vertex in mesh.vertices() {
        if is_on(way, at(vertex)) {
            steps.push(Step::Vertex(vertex));
        }
    }

    for ends in mesh.edges().flat_map(|[a, b]| [[a, b], [b, a]]) {
        let edge = ends.map(at);
        let reaches = side(edge, from) * side(edge, to) <= 0;
        let [start, end] = edge.map(|p| progress(way, p));
        let overlaps = start.max(0.0) < end.min(progress(way, to));
        match edge.map(|p| side(way, p)) {
            [-1, 1] if reaches => steps.push(Step::Across(ends)),
            [0, 0] if overlaps => steps.push(Step::Along(ends)),
            _ => {}
        }
    }

    // The way enters a face unless its own line, or that of a side, separates the two.
    for face in mesh.faces() {
        let corners = mesh.triangle(face).unwrap();
        let corner_sides = corners.map(|p| side(way, p));
        let is_parted = from == to || (corner_sides.contains(&-1) && corner_sides.contains(&1));
        let has_end_within = |edge| side(edge, from) > 0 || side(edge, to) > 0;
        if is_parted && sides(corners).into_iter().all(has_end_within) {
            steps.push(Step::Face(face));
        }
    }
    steps
}

/// Each step touches the next, and the vertices come in order along the way.
fn check_order(mesh: &Editable, way: [Point2; 2], steps: &[Step]) {
    let corners = |step: &Step| match *step {
        Step::Vertex(vertex) => vec![vertex],
        Step::Across(ends) | Step::Along(ends) => ends.to_vec(),
        Step::Face(face) => mesh.corners(face).unwrap().to_vec(),
    };
    let is_part_of =
        |a: &Step, b: &Step| corners(a).iter().all(|corner| corners(b).contains(corner));
    for [step, next] in steps.array_windows() {
        assert!(is_part_of(step, next) || is_part_of(next, step));
    }

    let mut progresses = Vec::new();
    for step in steps {
        if let Step::Vertex(vertex) = *step {
            progresses.push(progress(way, mesh.point(vertex).unwrap()));
        }
    }
    assert!(progresses.is_sorted());
}

/// Whether the way is clear. It is blocked by a piece of a constraint that it crosses, or by pieces
/// on its left and its right that are joined along it.
fn sees(mesh: &Editable, way: [Point2; 2]) -> bool {
    let at = |vertex| mesh.point(vertex).unwrap();
    let pieces: Vec<_> = mesh
        .edges()
        .filter(|&ends| !mesh.edge_constraints(ends).is_empty())
        .map(|ends| ends.map(at))
        .collect();
    if pieces.iter().any(|&piece| cross(way, piece)) {
        return false;
    }

    // A foot is where a piece stands on the way, between the way's ends.
    let directed = || pieces.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    let is_inner = |p: Point2| is_on(way, p) && !way.contains(&p);
    let feet_on_side = |wanted| {
        directed()
            .filter(move |&[foot, tip]| is_inner(foot) && side(way, tip) == wanted)
            .map(|[foot, _]| foot)
    };

    // Spread from the feet on the left, over the pieces that lie along the way.
    let mut reached: Vec<_> = feet_on_side(1).collect();
    while let Some([_, next]) =
        directed().find(|[a, b]| reached.contains(a) && is_inner(*b) && !reached.contains(b))
    {
        reached.push(next);
    }
    !feet_on_side(-1).any(|foot| reached.contains(&foot))
}
