//! Circles and pencils against their textbook properties.

use circle_space::*;
use geom_predicates::{Axis, in_sphere};
use test_kit::{Random, samples};

/// The pencil of two circles, each given by its centre and its radius.
fn pencil(first: ([f64; 2], f64), second: ([f64; 2], f64)) -> Pencil {
    let [start, end] = [first, second].map(|(centre, radius)| Circle::new(centre, radius));
    Pencil::new(start, end).unwrap()
}

#[test]
fn power_orthogonality_and_polarity() {
    let circle = Circle::through([[4.0, 2.0], [1.0, 5.0], [-2.0, 2.0]]).unwrap();
    assert_eq!(circle, Circle::new([1.0, 2.0], 3.0));
    assert_eq!(circle.power([6.0, 2.0]), 16.0);
    assert_eq!(circle.squared_radius(), 9.0);

    let orthogonal = Circle::new([6.0, 2.0], 4.0);
    assert!(circle.is_orthogonal(&orthogonal));
    assert!(!circle.is_orthogonal(&Circle::new([6.0, 2.0], 4.5)));

    // The circles that are orthogonal to a circle lie on its polar plane.
    let polar = circle.polar();
    let height = polar.a * orthogonal.phi + polar.b * orthogonal.psi + polar.c;
    assert_eq!(height, orthogonal.chi);
    assert_eq!(polar.pole(), circle);

    assert_eq!(Circle::through([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]), None);
}

#[test]
fn each_kind_has_its_points() {
    let crossing = pencil(([0.0, 0.0], 5.0), ([8.0, 0.0], 5.0));
    assert_eq!(crossing.kind(), PencilKind::BasePoints);
    assert_eq!(crossing.limiting_points(), None);
    assert_eq!(crossing.base_points(), Some([[4.0, -3.0], [4.0, 3.0]]));
    let axis = Line {
        normal: [16.0, 0.0],
        offset: -64.0,
    };
    assert_eq!(crossing.radical_axis(), Some(axis));
    let smallest = Circle::new([4.0, 0.0], 3.0);
    assert_eq!(crossing.circle_through([7.0, 0.0]), Some(smallest));
    assert_eq!(crossing.circle_through([4.0, 1.0]), None);

    let apart = pencil(([0.0, 0.0], 3.0), ([10.0, 0.0], 3.0));
    assert_eq!(apart.kind(), PencilKind::LimitingPoints);
    assert_eq!(apart.base_points(), None);
    assert_eq!(apart.limiting_points(), Some([[1.0, 0.0], [9.0, 0.0]]));

    let touching = pencil(([0.0, 0.0], 1.0), ([0.0, 4.0], 3.0));
    assert_eq!(touching.kind(), PencilKind::Tangent);
    assert_eq!(touching.base_points(), Some([[0.0, 1.0]; 2]));

    let nested = pencil(([1.0, 1.0], 1.0), ([1.0, 1.0], 2.0));
    assert_eq!(nested.kind(), PencilKind::Concentric);
    assert_eq!(nested.radical_axis(), None);
}

#[test]
fn a_plane_cuts_the_spheres_through_a_triangle_in_a_pencil() {
    let spheres = SpherePencil([[0.0, 0.0, 5.0], [0.0, 4.0, 3.0], [0.0, 3.0, -4.0]]);
    let level = |z| Frame {
        origin: [0.0, 0.0, z],
        axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
    };

    // The triangle's circle has radius 5, and passes through this plane at y = ±4.
    let [low, high] = spheres.section(&level(3.0)).unwrap().base_points().unwrap();
    let error = low[0].hypot(low[1].abs() - 4.0) + high[0].hypot(high[1] + low[1]);
    assert!(error < 1e-12, "{low:?} {high:?}");

    // It misses this plane, which two of the spheres touch, at x = ±12.
    let above = spheres.section(&level(13.0)).unwrap();
    let [left, right] = above.limiting_points().unwrap();
    let error = left[1].hypot(left[0].abs() - 12.0) + right[1].hypot(right[0] + left[0]);
    assert!(error < 1e-12, "{left:?} {right:?}");
}

#[test]
fn the_projected_side_test_answers_correctly_or_declines() {
    let mut answers = 0;
    for seed in 0..30_000 {
        let random = &mut Random::new(seed);
        let step = [1.0, 0.1, 1e-9][seed as usize % 3];
        let shift = 100.3 * random.whole(1);
        let slope = random.whole(1);
        let p: Vec<[f64; 3]> = samples::lattice(random, 5, 2)
            .iter()
            .map(|p| p.map(|x| x * step + shift))
            .collect();
        let triangle = [0, 1, 2].map(|i| [p[i][0], p[i][1], slope * p[i][0]]);

        let projection = Projection::new(Axis::Z, [[-103.0; 3], [103.0; 3]], f64::EPSILON);
        // Heights over the plane must be within ±1.
        let site = |q: [f64; 3]| projection.site(q, (q[2] - slope * q[0]) / 256.0);
        let edge = site(p[3]).edge_to(&site(p[4]));
        if let Some(side) = edge.side_of(&projection.vertex(triangle)) {
            let [a, b, c] = triangle;
            assert_eq!(side, in_sphere([a, b, c, p[3]], p[4]), "{p:?}");
            answers += 1;
        }
    }
    assert!(answers > 5000, "{answers}");
}
