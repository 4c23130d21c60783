//! Awkward edits, held to a number of steps.

use cdt_edit::{Crossings, Editable};
use test_kit::{Random, samples};

#[test]
fn a_hub_is_removed_in_few_steps_for_each_spoke() {
    let rim = samples::circle(&mut Random::new(1), 20_000);
    let ellipse: Vec<_> = rim.iter().map(|&[x, y]| [x, y * 0.999]).collect();
    for points in [rim, ellipse] {
        let (mut mesh, _) = Editable::from_points(&points).unwrap();
        let hub = mesh.insert([0.0, 0.0]).unwrap();
        let spokes = mesh.adjacent(hub).count() as u64;

        let before = mesh.cdt().work();
        mesh.remove(hub).unwrap();
        let steps = mesh.cdt().work() - before;
        assert!(spokes > 10_000, "{spokes} spokes");
        assert!(steps < 12 * spokes, "{steps} steps for {spokes} spokes");
        assert!(mesh.is_valid());
    }
}

#[test]
fn a_bundle_of_constraints_within_rounding_gets_few_crossings() {
    for width in [2, 10, 1000] {
        let random = &mut Random::new(width as u64);
        let mut mesh = Editable::new().crossings(Crossings::Split);
        let mut near = |p: [f64; 2]| p.map(|x| x + random.whole(width) * f64::EPSILON);
        let mut constraints = Vec::new();
        for _ in 0..30 {
            let from = mesh.insert(near([1.1, 1.2])).unwrap();
            let to = mesh.insert(near([1.9, 1.7])).unwrap();
            constraints.push(mesh.add_constraint(from, to).unwrap());
        }
        assert!(mesh.is_valid());
        let count = mesh.vertex_count();
        assert!(count < 60 + 30 * 30, "{count} at width {width}");

        for constraint in constraints {
            mesh.remove_constraint(constraint).unwrap();
        }
        assert!(mesh.is_valid());
        assert!(mesh.vertices().all(|vertex| !mesh.is_crossing(vertex)));
    }
}

#[test]
fn a_long_line_is_edited_without_triangles() {
    let (mut mesh, vertices) = Editable::from_points((0..50_000).map(|i| [i, 2 * i])).unwrap();
    let constraint = mesh.add_constraint(vertices[0], vertices[49_999]).unwrap();
    let nearest = mesh.nearest([12_345.0, 24_690.4]);
    assert_eq!(nearest, Ok(Some(vertices[12_345])));

    let apex = mesh.insert([-1, 5]).unwrap();
    assert_eq!(mesh.changes().made_faces().count(), 49_999);

    mesh.remove(apex).unwrap();
    assert_eq!(mesh.dimension(), 1);
    assert_eq!(mesh.chain(constraint).count(), 50_000);
    assert!(mesh.cdt().work() < 200_000);
}

#[test]
fn a_constraint_between_two_rows_takes_few_steps_for_each_vertex() {
    for jitter in [0.0, 1e-9, 0.3] {
        let mut random = Random::new(1);
        let mut points = vec![[-1.0, 0.0], [20_000.0, 0.0]];
        for x in 0..20_000 {
            for y in [-1.0, 1.0] {
                points.push([f64::from(x), y + jitter * random.unit()]);
            }
        }
        let (mut mesh, vertices) = Editable::from_points(points).unwrap();

        let before = mesh.cdt().work();
        mesh.add_constraint(vertices[0], vertices[1]).unwrap();
        let steps = mesh.cdt().work() - before;
        assert!(steps < 12 * 40_000, "{steps} steps at {jitter}");
        assert!(mesh.is_valid(), "at {jitter}");
    }
}
