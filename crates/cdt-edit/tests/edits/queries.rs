//! Each query beside a search of everything. Points are multiples of a half, so plain floats are
//! exact.

use std::collections::BTreeSet;

use cdt_edit::{Editable, Location, Point2, Step};

use crate::judge::{cross, is_on, side};
use crate::model::Model;

pub(crate) fn check(model: &mut Model) {
    let mut hint = Location::Outside;
    for _ in 0..6 {
        let [from, to] = [(); 2].map(|()| model.point().map(|x| x + model.random.whole(2) / 2.0));
        let to = if model.random.below(20) == 0 {
            from
        } else {
            to
        };
        let mesh = &model.mesh;
        check_location(mesh, from, mesh.locate(from).unwrap());
        hint = mesh.locate_near(from, hint).unwrap();
        check_location(mesh, from, hint);
        check_nearest(mesh, from);
        check_conflicts(mesh, from);
        check_trace(mesh, [from, to]);
        assert_eq!(
            mesh.sees(from, to),
            Ok(sees(mesh, [from, to])),
            "{from:?} {to:?}"
        );
    }
    for vertex in model.mesh.vertices() {
        let mesh = &model.mesh;
        let star = mesh
            .faces()
            .filter(|&face| mesh.corners(face).unwrap().contains(&vertex));
        assert_eq!(BTreeSet::from_iter(mesh.star(vertex)), star.collect());
    }
}

fn sides([a, b, c]: [Point2; 3]) -> [[Point2; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn check_location(mesh: &Editable, p: Point2, location: Location) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let holds = |face| {
        sides(mesh.triangle(face).unwrap())
            .iter()
            .all(|&edge| side(edge, p) > 0)
    };
    assert!(match location {
        Location::Vertex(vertex) => at(vertex) == p,
        Location::Edge(ends) =>
            mesh.edge_faces(ends).is_some() && is_on(ends.map(at), p) && !ends.map(at).contains(&p),
        Location::Face(face) => holds(face),
        Location::Outside => {
            !mesh.faces().any(holds)
                && !mesh.edges().any(|ends| is_on(ends.map(at), p))
                && mesh.vertices().all(|v| at(v) != p)
        }
    });
}

fn check_nearest(mesh: &Editable, p: Point2) {
    let square = |vertex| {
        mesh.point(vertex)
            .map(|q| (q[0] - p[0]).powi(2) + (q[1] - p[1]).powi(2))
            .unwrap()
    };
    assert_eq!(
        mesh.nearest(p).unwrap().map(square),
        mesh.vertices().map(square).reduce(f64::min)
    );
}

fn check_conflicts(mesh: &Editable, p: Point2) {
    let mut grown = mesh.clone();
    grown.insert(p).unwrap();
    assert_eq!(
        BTreeSet::from_iter(mesh.conflicts(p).unwrap()),
        grown.changes().removed_faces().collect()
    );
}

fn check_trace(mesh: &Editable, way @ [from, to]: [Point2; 2]) {
    let at = |vertex| mesh.point(vertex).unwrap();
    let progress =
        |p: Point2| (p[0] - from[0]) * (to[0] - from[0]) + (p[1] - from[1]) * (to[1] - from[1]);
    let mut expected: Vec<_> = mesh
        .vertices()
        .filter(|&vertex| is_on(way, at(vertex)))
        .map(Step::Vertex)
        .collect();
    for [a, b] in mesh.edges().flat_map(|[a, b]| [[a, b], [b, a]]) {
        let edge = [at(a), at(b)];
        let reaches = side(edge, from) * side(edge, to) <= 0;
        let overlaps = progress(at(a)).max(0.0) < progress(at(b)).min(progress(to));
        match edge.map(|end| side(way, end)) {
            [-1, 1] if reaches => expected.push(Step::Across([a, b])),
            [0, 0] if overlaps => expected.push(Step::Along([a, b])),
            _ => {}
        }
    }
    for face in mesh.faces() {
        let corners = mesh.triangle(face).unwrap();
        let is_parted = from == to
            || [-1, 1]
                .iter()
                .all(|wanted| corners.iter().any(|&p| side(way, p) == *wanted));
        if is_parted
            && sides(corners)
                .iter()
                .all(|&edge| side(edge, from) > 0 || side(edge, to) > 0)
        {
            expected.push(Step::Face(face));
        }
    }

    let steps: Vec<_> = mesh.trace(from, to).unwrap().collect();
    if from == to && matches!(mesh.locate(from), Ok(Location::Edge(_))) {
        return assert!(matches!(steps[..], [Step::Along(ends)] if is_on(ends.map(at), from)));
    }
    assert!(
        steps.len() == expected.len() && expected.iter().all(|step| steps.contains(step)),
        "{way:?} {steps:?} {expected:?}"
    );

    // Each step touches the next, and the vertices come in order.
    let corners = |step: &Step| match *step {
        Step::Vertex(vertex) => vec![vertex],
        Step::Across(ends) | Step::Along(ends) => ends.to_vec(),
        Step::Face(face) => mesh.corners(face).unwrap().to_vec(),
    };
    let bounds = |a: &Step, b: &Step| corners(a).iter().all(|corner| corners(b).contains(corner));
    assert!(
        steps
            .windows(2)
            .all(|pair| bounds(&pair[0], &pair[1]) || bounds(&pair[1], &pair[0]))
    );
    let vertices = steps.iter().filter(|step| matches!(step, Step::Vertex(_)));
    assert!(
        vertices
            .map(|step| progress(at(corners(step)[0])))
            .is_sorted()
    );
}

/// A way is blocked by a piece that it crosses, or by pieces on both its sides that are joined
/// along it.
fn sees(mesh: &Editable, way: [Point2; 2]) -> bool {
    let at = |vertex| mesh.point(vertex).unwrap();
    let pieces: Vec<_> = mesh
        .edges()
        .filter(|&ends| !mesh.edge_constraints(ends).is_empty())
        .map(|ends| ends.map(at))
        .collect();
    let directed = || pieces.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    let is_inner = |p: Point2| is_on(way, p) && !way.contains(&p);
    let feet = |wanted| {
        directed()
            .filter(move |&[foot, tip]| is_inner(foot) && side(way, tip) == wanted)
            .map(|[foot, _]| foot)
    };
    let mut reached: Vec<_> = feet(1).collect();
    while let Some([_, next]) =
        directed().find(|[a, b]| reached.contains(a) && is_inner(*b) && !reached.contains(b))
    {
        reached.push(next);
    }
    !pieces.iter().any(|&piece| cross(way, piece)) && !feet(-1).any(|foot| reached.contains(&foot))
}
