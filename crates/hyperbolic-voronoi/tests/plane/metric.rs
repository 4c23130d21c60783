//! Distances, lines and centres against known values and their definitions.

use hyperbolic_voronoi::{Arc, Geodesic, Model};
use test_kit::Random;
use test_kit::samples::scaled;

use crate::{MODELS, Point, scattered};

#[track_caller]
fn near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-11 * expected.abs(),
        "{found} is not {expected}"
    );
}

/// An arc of a half turn is known from its ends and its curvature to only half the digits.
#[track_caller]
fn roughly(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-5, "{found} is not {expected}");
}

/// Points of `line`, in order.
fn along(line: Geodesic) -> [Point; 3] {
    [0.2, 0.5, 0.7].map(|share| Arc::new(line.ends, line.curvature).at(share))
}

#[test]
fn known_distances_hold_to_the_ends_of_the_range() {
    let up = |low: f64, high: f64| Model::HalfPlane.distance([7.0, low], [7.0, high]).unwrap();
    near(up(1.0, 5.0), 5f64.ln());
    near(up(1.0, 1f64.next_up()), f64::EPSILON);
    near(up(5e-324, f64::MAX), f64::MAX.ln() - 5e-324f64.ln());
    near(
        Model::Disk.distance([0.0; 2], [0.3, 0.4]).unwrap(),
        3f64.ln(),
    );
    near(
        Model::Disk
            .distance([0.0; 2], [0.0, 1f64.next_down()])
            .unwrap(),
        54.0 * 2f64.ln(),
    );
    assert_eq!(Model::Disk.distance([0.0; 2], [1.0, 0.0]), None);
}

#[test]
fn straight_lines_have_no_curvature() {
    let half = Model::HalfPlane;
    let disk = Model::Disk;
    let parts = |line: Geodesic| (line.ends, line.curvature);
    let upwards = ([[2.0, 0.0], [2.0, f64::INFINITY]], 0.0);
    assert_eq!(
        half.geodesic([2.0, 1.0], [2.0, 3.0]).map(parts),
        Some(upwards)
    );
    assert_eq!(
        half.bisector([1.0, 4.0], [3.0, 4.0]).map(parts),
        Some(upwards)
    );
    assert_eq!(
        disk.geodesic([0.5, 0.0], [0.0; 2]).map(parts),
        Some(([[1.0, 0.0], [-1.0, 0.0]], 0.0))
    );
    assert_eq!(
        [
            half.bisector([1.0; 2], [1.0; 2]),
            disk.geodesic([0.0; 2], [1.0; 2])
        ],
        [None; 2]
    );
}

#[test]
fn lines_centres_and_images_meet_their_definitions() {
    let mut centres = 0;
    for (model, seed) in MODELS
        .into_iter()
        .flat_map(|model| (0..1000).map(move |seed| (model, seed)))
    {
        let [a, b, c] = scattered(model, &mut Random::new(seed), 3)[..] else {
            unreachable!()
        };
        let distance = |p, q| model.distance(p, q).unwrap();
        let bisector = model.bisector(a, b).unwrap();
        for p in along(bisector) {
            roughly(distance(p, a), distance(p, b));
        }
        let line = model.geodesic(a, b).unwrap();
        for p in along(line) {
            roughly(
                (distance(p, a) + distance(p, b) + distance(a, b)) / 2.0,
                distance(p, a).max(distance(p, b)).max(distance(a, b)),
            );
        }
        let start = Arc::new(line.ends, line.curvature).at(1e-9);
        assert!(
            !model.contains(start) || distance(start, a) < distance(start, b),
            "{a:?} {b:?}"
        );
        if let Some(centre) = model.centre([a, b, c]) {
            for p in [b, c] {
                near(distance(centre, p), distance(centre, a));
            }
            centres += 1;
        }
        let other = MODELS[usize::from(model == Model::HalfPlane)];
        let [p, q] = [a, b].map(|p| model.convert(p, other).unwrap());
        near(other.distance(p, q).unwrap(), distance(a, b));
        assert!(distance(other.convert(p, model).unwrap(), a) < 1e-11);
    }
    assert!(centres > 100, "{centres}");
}

#[test]
fn the_half_plane_looks_the_same_at_every_scale() {
    for exponent in [-1000, -300, 0, 1000] {
        let [a, b, c, centre, from, to] = scaled(
            &[
                [0.0, 2.0],
                [-3.0, 5.0],
                [3.0, 5.0],
                [0.0, 4.0],
                [-4.0, 0.0],
                [4.0, 0.0],
            ],
            exponent,
        )[..] else {
            unreachable!()
        };
        assert_eq!(
            [[a, b, c], [a, c, b]].map(|triangle| Model::HalfPlane.centre(triangle)),
            [Some(centre); 2]
        );
        assert_eq!(
            Model::HalfPlane
                .bisector([0.0, 4.0 * a[1]], a)
                .unwrap()
                .ends,
            [from, to]
        );
    }
}
