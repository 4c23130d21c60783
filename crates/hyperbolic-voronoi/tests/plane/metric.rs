//! Distances, lines and centres against known values and their definitions.

use hyperbolic_voronoi::{Arc, Geodesic, Model};
use test_kit::Random;
use test_kit::samples::scaled;

use crate::{Point, models_and_seeds, scattered};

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

    let from_centre = |p| Model::Disk.distance([0.0; 2], p).unwrap();
    near(from_centre([0.3, 0.4]), 3f64.ln());
    near(from_centre([0.0, 1f64.next_down()]), 54.0 * 2f64.ln());
    assert_eq!(Model::Disk.distance([0.0; 2], [1.0, 0.0]), None);
}

#[test]
fn straight_lines_have_no_curvature() {
    let half = Model::HalfPlane;
    let disk = Model::Disk;
    let check = |line: Option<Geodesic>, ends: [Point; 2]| {
        let line = line.unwrap();
        assert_eq!(line.ends, ends);
        assert_eq!(line.curvature, 0.0);
    };

    let upwards = [[2.0, 0.0], [2.0, f64::INFINITY]];
    check(half.geodesic([2.0, 1.0], [2.0, 3.0]), upwards);
    check(half.bisector([1.0, 4.0], [3.0, 4.0]), upwards);
    let leftwards = [[1.0, 0.0], [-1.0, 0.0]];
    check(disk.geodesic([0.5, 0.0], [0.0; 2]), leftwards);

    // There is no line for equal points, nor for a point outside the model.
    assert_eq!(half.bisector([1.0; 2], [1.0; 2]), None);
    assert_eq!(disk.geodesic([0.0; 2], [1.0; 2]), None);
}

#[test]
fn lines_centres_and_images_meet_their_definitions() {
    let mut centres = 0;
    for (model, seed) in models_and_seeds(1000) {
        let [a, b, c] = scattered(model, &mut Random::new(seed), 3)[..] else {
            unreachable!()
        };
        let distance = |p, q| model.distance(p, q).unwrap();

        let bisector = model.bisector(a, b).unwrap();
        for p in along(bisector) {
            roughly(distance(p, a), distance(p, b));
        }

        // Of three points on a line, the longest distance is the sum of the other two.
        let line = model.geodesic(a, b).unwrap();
        for p in along(line) {
            let [pa, pb, ab] = [distance(p, a), distance(p, b), distance(a, b)];
            roughly((pa + pb + ab) / 2.0, pa.max(pb).max(ab));
        }

        // The line runs from the side of `a` to that of `b`.
        let start = Arc::new(line.ends, line.curvature).at(1e-9);
        if model.contains(start) {
            assert!(distance(start, a) < distance(start, b), "{a:?} {b:?}");
        }

        if let Some(centre) = model.centre([a, b, c]) {
            for p in [b, c] {
                near(distance(centre, p), distance(centre, a));
            }
            centres += 1;
        }

        let other = if model == Model::HalfPlane {
            Model::Disk
        } else {
            Model::HalfPlane
        };
        let [p, q] = [a, b].map(|p| model.convert(p, other).unwrap());
        near(other.distance(p, q).unwrap(), distance(a, b));
        assert!(distance(other.convert(p, model).unwrap(), a) < 1e-11);
    }
    assert!(centres > 100, "{centres}");
}

#[test]
fn the_half_plane_looks_the_same_at_every_scale() {
    for exponent in [-1000, -300, 0, 1000] {
        let scale = |p: Point| scaled(&[p], exponent)[0];
        let [a, b, c] = [[0.0, 2.0], [-3.0, 5.0], [3.0, 5.0]].map(scale);

        let centre = scale([0.0, 4.0]);
        assert_eq!(Model::HalfPlane.centre([a, b, c]), Some(centre));
        assert_eq!(Model::HalfPlane.centre([a, c, b]), Some(centre));

        let bisector = Model::HalfPlane.bisector([0.0, 4.0 * a[1]], a).unwrap();
        assert_eq!(bisector.ends, [[-4.0, 0.0], [4.0, 0.0]].map(scale));
    }
}
