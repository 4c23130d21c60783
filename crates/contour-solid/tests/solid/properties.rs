//! The promises and the volume on seeded stacks that are hard to join: level and tilted, in both
//! precisions.

use contour_solid::{Caps, Precision, Reconstruction, Solid, Warning, check};
use test_kit::phantoms::Ring;
use test_kit::{Random, samples, stacks};

use crate::{assert_near, build, fits_single_precision, sharpest_turn, shortest_edge, winding};

struct Case {
    /// A stack on level planes at whole heights from 0.
    rings: Vec<Ring>,
    /// The volume between the first plane and the last, if that is known.
    volume: Option<f64>,
}

/// Rebuilds each seed's case level and tilted, in both precisions. The volume must be within
/// `tolerance`, and `judge` sees each solid.
#[track_caller]
fn check_family(
    seeds: u64,
    tolerance: f64,
    case: impl Fn(&mut Random) -> Case,
    judge: impl Fn(&Solid),
) {
    for seed in 0..seeds {
        let Case {
            rings: level_rings,
            volume,
        } = case(&mut Random::new(seed));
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
                let place_probe = |p| place(&[p])[0];
                check_sections(&solid, &level_rings, place_probe, &mut Random::new(seed));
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
    assert!(fits_single_precision(&solid));
    if !solid.repairs.rounded {
        return build(options, rings);
    }

    let says_valid = |warning: &Warning| matches!(warning, Warning::Rounded { is_valid: true, .. });
    assert!(solid.warnings.iter().any(says_valid));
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
    let top = top(rings);
    let offset = 1e-4 + solid.repairs.greatest_move;
    let clearance = 0.03 + 30.0 * offset;

    let mut probes = 0;
    while probes < 24 {
        let [x, y, z] = point_near_a_ring(rings, random);
        let edges = edges_at(rings, z);
        let is_too_near = |&edge: &Edge| distance_to_edge([x, y], edge) < clearance;
        if edges.iter().any(is_too_near) {
            continue;
        }

        let expected = ray_crossings([x, y], &edges) % 2;
        for height in [z - offset, z + offset] {
            if (0.0..top).contains(&height) {
                let probe = [x, y, height];
                let found = winding(solid, place(probe));
                assert_eq!(found, expected, "at {probe:?} of {rings:?}");
            }
        }
        probes += 1;
    }
}

/// The height of the last plane.
fn top(rings: &[Ring]) -> f64 {
    rings.iter().map(|ring| ring[0][2]).fold(0.0, f64::max)
}

/// A point between two corners of a random ring, moved a little aside within its plane.
fn point_near_a_ring(rings: &[Ring], random: &mut Random) -> [f64; 3] {
    let ring = &rings[random.below(rings.len())];
    let [a, b] = [(); 2].map(|()| ring[random.below(ring.len())]);
    let t = random.unit();
    let [x, y] = [0, 1].map(|k| a[k] + t * (b[k] - a[k]) + 2.0 * (random.unit() - 0.5));
    [x, y, a[2]]
}

type Edge = [[f64; 3]; 2];

/// The edges of all rings at the height `z`.
fn edges_at(rings: &[Ring], z: f64) -> Vec<Edge> {
    let mut edges = Vec::new();
    for ring in rings.iter().filter(|ring| ring[0][2] == z) {
        for (at, &start) in ring.iter().enumerate() {
            edges.push([start, ring[(at + 1) % ring.len()]]);
        }
    }
    edges
}

/// How many of `edges` cross the ray from a point towards greater x.
fn ray_crossings([x, y]: [f64; 2], edges: &[Edge]) -> i32 {
    let mut crossings = 0;
    for [a, b] in edges {
        let straddles = (a[1] > y) != (b[1] > y);
        if straddles && a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x {
            crossings += 1;
        }
    }
    crossings
}

fn distance_to_edge([x, y]: [f64; 2], [a, b]: Edge) -> f64 {
    let u = b[0] - a[0];
    let v = b[1] - a[1];
    let squared_length = (u * u + v * v).max(1e-300);

    // The nearest point is a + t (b - a).
    let t = (((x - a[0]) * u + (y - a[1]) * v) / squared_length).clamp(0.0, 1.0);
    (a[0] + t * u - x).hypot(a[1] + t * v - y)
}

/// With the volume by the trapezoid rule, for rings that do not nest.
fn with_volume(rings: Vec<Ring>) -> Case {
    let top = top(&rings);
    let mut volume = 0.0;
    for ring in &rings {
        let is_at_an_end = ring[0][2] == 0.0 || ring[0][2] == top;
        let share = if is_at_an_end { 0.5 } else { 1.0 };
        volume += share * stacks::area(ring);
    }
    Case {
        rings,
        volume: Some(volume),
    }
}

/// The solid has no hole, cavity, fin or vanishing edge.
#[track_caller]
fn assert_clean(solid: &Solid) {
    assert_eq!((solid.shape.holes, solid.shape.cavities), (0, 0));
    assert!(sharpest_turn(solid) < 179.0);
    assert!(shortest_edge(solid) > 1e-4);
}

#[test]
fn thin_plates() {
    let case = |random: &mut Random| with_volume(stacks::thin_plates(random));
    check_family(40, 0.015, case, assert_clean);
}

#[test]
fn leaning_tubes() {
    let case = |random: &mut Random| with_volume(stacks::leaning_tubes(random));
    check_family(20, 0.01, case, |solid| {
        assert_clean(solid);
        assert_eq!(solid.added, 0);
    });
}

#[test]
fn nested_convex_rings() {
    let case = |random: &mut Random| {
        let (rings, volume) = stacks::nested_convex(random);
        Case {
            rings,
            volume: Some(volume),
        }
    };
    check_family(100, 1e-3, case, assert_clean);
}

#[test]
fn jittered_circles() {
    let case = |random: &mut Random| with_volume(stacks::jittered_circles(random));
    check_family(6, 0.005, case, |solid| assert!(shortest_edge(solid) > 1e-6));
}

/// Unrelated sections have no true volume between them, but both precisions must give the same.
#[test]
fn random_walks() {
    let case = |random: &mut Random| Case {
        rings: stacks::random_walks(random),
        volume: None,
    };
    check_family(12, 0.05, case, |solid| {
        assert!(solid.repairs.greatest_nudge < 0.05)
    });
}
