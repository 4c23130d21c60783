//! The promises and the volume on seeded stacks that are hard to join: level and tilted, in both
//! precisions.

use contour_solid::{Caps, Precision, Reconstruction, Solid, Warning, check};
use test_kit::phantoms::Ring;
use test_kit::{Random, samples, stacks};

use crate::{assert_near, build, sharpest_turn, shortest_edge, winding};

/// A stack on level planes at whole heights from 0, and its volume between the first and the last,
/// if that is known.
type Case = (Vec<Ring>, Option<f64>);

/// Rebuilds each seed's case in all four ways. The volume must be within `tolerance`, and `judge`
/// sees each solid.
#[track_caller]
fn check_family(
    seeds: u64,
    tolerance: f64,
    case: impl Fn(&mut Random) -> Case,
    judge: impl Fn(&Solid),
) {
    for seed in 0..seeds {
        let (level_rings, volume) = case(&mut Random::new(seed));
        for is_tilted in [false, true] {
            let place = |points: &[[f64; 3]]| match is_tilted {
                true => samples::turned(&mut Random::new(seed), points),
                false => points.to_vec(),
            };
            let rings: Vec<_> = level_rings.iter().map(|ring| place(ring)).collect();
            let options = Reconstruction::new().caps(Caps::Flat);
            let double = build(options.clone(), &rings);
            let single = build_single(options, &rings);
            assert_near(single.volume, double.volume, tolerance);
            for solid in [double, single] {
                if let Some(volume) = volume {
                    assert_near(solid.volume, volume, tolerance);
                }
                check_sections(
                    &solid,
                    &level_rings,
                    |p| place(&[p])[0],
                    &mut Random::new(seed),
                );
                judge(&solid);
            }
        }
    }
}

/// The solid in single precision. Its cells are promised only if it was not rounded.
#[track_caller]
fn build_single(options: Reconstruction, rings: &[Ring]) -> Solid {
    let options = options.precision(Precision::Single);
    let solid = options.clone().with_cells().solid(rings).unwrap();
    assert!(
        solid
            .points
            .as_flattened()
            .iter()
            .all(|&x| f64::from(x as f32) == x)
    );
    if !solid.repairs.rounded {
        return build(options, rings);
    }
    assert!(
        solid
            .warnings
            .iter()
            .any(|warning| matches!(warning, Warning::Rounded { is_valid: true, .. }))
    );
    assert_eq!(check(&solid.points, &solid.triangles), Ok(solid.shape));
    solid
}

/// Just off each plane, a probe is in the solid if it is inside an odd number of that plane's
/// rings.
#[track_caller]
fn check_sections(
    solid: &Solid,
    rings: &[Ring],
    place: impl Fn([f64; 3]) -> [f64; 3],
    random: &mut Random,
) {
    let top = rings.iter().map(|ring| ring[0][2]).fold(0.0, f64::max);
    let offset = 1e-4 + solid.repairs.greatest_move;
    let mut probes = 0;
    while probes < 24 {
        // Between two points of a ring, and a little aside.
        let ring = &rings[random.below(rings.len())];
        let [a, b] = [(); 2].map(|()| ring[random.below(ring.len())]);
        let t = random.unit();
        let [x, y] = [0, 1].map(|k| a[k] + t * (b[k] - a[k]) + 2.0 * (random.unit() - 0.5));
        let z = a[2];
        let plane = rings.iter().filter(|ring| ring[0][2] == z);
        let edges: Vec<_> = plane
            .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)))
            .collect();
        if edges
            .iter()
            .any(|(a, b)| distance_to_edge([x, y], a, b) < 0.03 + 30.0 * offset)
        {
            continue;
        }
        let is_crossed = |(a, b): &&(&[f64; 3], &[f64; 3])| {
            (a[1] > y) != (b[1] > y) && a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x
        };
        let expected = edges.iter().filter(is_crossed).count() as i32 % 2;
        for height in [z - offset, z + offset]
            .into_iter()
            .filter(|height| (0.0..top).contains(height))
        {
            assert_eq!(
                winding(solid, place([x, y, height])),
                expected,
                "at {:?} of {rings:?}",
                [x, y, height]
            );
        }
        probes += 1;
    }
}

fn distance_to_edge([x, y]: [f64; 2], a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let u = b[0] - a[0];
    let v = b[1] - a[1];
    let t = (((x - a[0]) * u + (y - a[1]) * v) / (u * u + v * v).max(1e-300)).clamp(0.0, 1.0);
    (a[0] + t * u - x).hypot(a[1] + t * v - y)
}

/// With the volume by the trapezoid rule, for rings that do not nest.
fn with_volume(rings: Vec<Ring>) -> Case {
    let top = rings.iter().map(|ring| ring[0][2]).fold(0.0, f64::max);
    let share = |ring: &Ring| {
        if ring[0][2] == 0.0 || ring[0][2] == top {
            0.5
        } else {
            1.0
        }
    };
    let volume = rings
        .iter()
        .map(|ring| share(ring) * stacks::area(ring))
        .sum();
    (rings, Some(volume))
}

#[track_caller]
fn assert_clean(solid: &Solid) {
    assert_eq!((solid.shape.holes, solid.shape.cavities), (0, 0));
    assert!(sharpest_turn(solid) < 179.0 && shortest_edge(solid) > 1e-4);
}

#[test]
fn thin_plates() {
    check_family(
        40,
        0.015,
        |random| with_volume(stacks::thin_plates(random)),
        assert_clean,
    );
}

#[test]
fn leaning_tubes() {
    check_family(
        20,
        0.01,
        |random| with_volume(stacks::leaning_tubes(random)),
        |solid| {
            assert_clean(solid);
            assert_eq!(solid.added, 0);
        },
    );
}

#[test]
fn nested_convex_rings() {
    let case = |random: &mut Random| {
        let (rings, volume) = stacks::nested_convex(random);
        (rings, Some(volume))
    };
    check_family(100, 1e-3, case, assert_clean);
}

#[test]
fn jittered_circles() {
    let case = |random: &mut Random| with_volume(stacks::jittered_circles(random));
    check_family(6, 0.005, case, |solid| assert!(shortest_edge(solid) > 1e-6));
}

/// Unrelated sections have no true volume between them, but it must not hang on the precision.
#[test]
fn random_walks() {
    let case = |random: &mut Random| (stacks::random_walks(random), None);
    check_family(12, 0.05, case, |solid| {
        assert!(solid.repairs.greatest_nudge < 0.05)
    });
}
