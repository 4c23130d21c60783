//! Every predicate and filter against the big-integer oracle, on ties and near ties at all scales.

use geom_predicates::lanes::{
    Answers, Bounds, Circles, Corner, Job, Lanes, Portable, Probe, dispatch,
};
use geom_predicates::*;
use test_kit::samples::{EXPONENTS, lattice, scaled};
use test_kit::{Random, oracle};

/// Lattice points whose steps are small, wide or inexact, so that each stage of a predicate is
/// reached. One coordinate may be nudged, and the whole may be scaled by a power of two.
fn near_ties<const D: usize>(seed: u64, n: usize) -> Vec<[f64; D]> {
    let random = &mut Random::new(seed);
    let step = [1.0, 4099.0, 268_435_459.0, 0.1, 1.0 / 3.0][random.below(5)];
    let shift = [0.0, 0.0, 0.7, 1e5][random.below(4)];
    let mut points: Vec<_> = lattice::<D>(random, n, 1)
        .iter()
        .map(|p| p.map(|x| x * step + shift))
        .collect();

    let nudged = &mut points[random.below(n)][random.below(D)];
    match seed % 5 {
        0 => *nudged += nudged.abs() * f64::EPSILON,
        1 => *nudged += 2f64.powi(-(random.below(140) as i32)),
        2 if *nudged == 0.0 => *nudged = f64::from_bits(1),
        _ => {}
    }

    let exponent = EXPONENTS[random.below(14) % 7].min(990);
    let is_scaled = random.below(2) == 1;
    scaled(&points, if is_scaled { exponent } else { 0 })
}

fn distinct<const D: usize>(points: &[[f64; D]]) -> bool {
    (0..points.len()).all(|i| !points[..i].contains(&points[i]))
}

#[test]
fn planar_signs_are_exact() {
    let mut tie_count = 0;
    for seed in 0..20_000 {
        let p = near_ties::<2>(seed, 4);
        let triangle = [p[0], p[1], p[2]];
        let turn = orient2d(triangle);
        let inside = in_circle(triangle, p[3]);
        assert_eq!(turn as i32, oracle::orientation(&triangle), "{p:?}");
        assert_eq!(inside as i32, oracle::in_sphere(&p, false), "{p:?}");

        if distinct(&p) {
            tie_count += usize::from(inside.is_zero());
            let decided = ties::in_circle(triangle, p[3]);
            assert_eq!(decided as i32, oracle::in_sphere(&p, true), "{p:?}");
        }
    }
    assert!(tie_count > 300, "{tie_count}");
}

#[test]
fn spatial_signs_are_exact() {
    let mut tie_count = 0;
    for seed in 0..20_000 {
        let p = near_ties::<3>(seed, 5);
        let cell = [p[0], p[1], p[2], p[3]];
        let turn = orient3d(cell);
        let inside = in_sphere(cell, p[4]);
        assert_eq!(turn as i32, oracle::orientation(&cell), "{p:?}");
        assert_eq!(inside as i32, oracle::in_sphere(&p, false), "{p:?}");

        // det(b - a, c - b, d - c) is det(b - a, c - a, d - a).
        let product = triple_product([p[1], p[2], p[3]], [p[0], p[1], p[2]]);
        assert_eq!(product, turn, "{p:?}");

        if distinct(&p) {
            tie_count += usize::from(inside.is_zero());
            let decided = ties::in_sphere(cell, p[4]);
            assert_eq!(decided as i32, oracle::in_sphere(&p, true), "{p:?}");
        }
    }
    assert!(tie_count > 300, "{tie_count}");
}

#[test]
fn a_tilted_circle_is_the_section_of_a_sphere() {
    for seed in 0..5000 {
        let random = &mut Random::new(seed);
        let axis = Axis::ALL[random.below(3)];
        let slope = lattice::<2>(random, 1, 2)[0];
        let on_plane = |&[u, v]: &Point2| axis.move_back([u, v, slope[0] * u + slope[1] * v]);
        let mut p: Vec<_> = lattice(random, 4, 2).iter().map(on_plane).collect();
        p.push(axis.move_back([0.0, 0.0, 1.0]));
        let p = scaled(&p, EXPONENTS[random.below(7)]);

        // The first four points are on the plane, and the fifth is off it.
        let triangle = [p[0], p[1], p[2]];
        let cell = [p[0], p[1], p[2], p[4]];
        if distinct(&p) {
            let turn = orient2d(triangle.map(|corner| axis.project(corner))) as i32;
            let sphere = oracle::in_sphere(&[p[0], p[1], p[2], p[4], p[3]], true)
                * oracle::orientation(&cell);
            let circle = ties::in_circle_tilted(triangle, p[3], axis) as i32 * turn;
            assert_eq!(circle, sphere, "{p:?}");
        }
    }
}

#[test]
fn the_greatest_and_least_numbers_mix() {
    let big = f64::MAX;
    let tiny = f64::from_bits(1);
    let turn = orient2d([[-big, -big], [big, big], [0.0, tiny]]);
    assert_eq!(turn, Sign::Positive);
    let inside = in_circle([[big, 0.0], [0.0, big], [-big, -0.0]], [tiny, -big]);
    assert_eq!(inside, Sign::Negative);
}

/// Checks that every answer of a lane filter is right, and counts them.
#[derive(Default)]
struct LaneCheck {
    answers: u32,
    lattice_answers: u32,
}

impl LaneCheck {
    /// The filter's yes in `lane` must mean that `sign` is negative.
    #[track_caller]
    fn check(&mut self, answers: Answers, lane: usize, sign: i32) {
        if answers.is_certain(lane as u32) {
            let is_yes = answers.yes >> lane & 1 == 1;
            assert_eq!(sign, if is_yes { -1 } else { 1 });
            self.answers += 1;
        }
    }

    /// `tested` is a simplex and then the point.
    #[track_caller]
    fn check_lattice(&mut self, answers: Answers, lane: usize, tested: &[[f64; 3]]) {
        if distinct(tested) && oracle::orientation(&tested[..tested.len() - 1]) != 0 {
            self.check(answers, lane, oracle::in_sphere(tested, true));
            self.lattice_answers += u32::from(answers.is_certain(lane as u32));
        }
    }

    /// Points 0 to 3 are a cell, 4 to 7 the apexes of its neighbours, and 8 the point to test.
    fn spheres<L: Lanes>(&mut self, lanes: L, points: &[[f64; 3]]) {
        let c: Vec<_> = points.iter().map(|&p| Corner::new(p)).collect();
        let probe = Probe::new(lanes, &c[8], Bounds::new(&c));
        let cell = [&c[0], &c[1], &c[2], &c[3]];
        let apexes = [&c[4], &c[5], &c[6], &c[7]];
        // The cell with point `other` in place of corner `i`, and then the point to test.
        let replaced = |i: usize, other: usize| {
            [0, 1, 2, 3, 8].map(|k| points[if k == i { other } else { k }])
        };

        let (inside, beyond) = probe.locate(cell);
        if inside {
            let tested = [0, 1, 2, 3, 8].map(|k| points[k]);
            assert!(oracle::in_sphere(&tested, false) > 0, "{points:?}");
        }

        let conflicts = probe.conflicts(cell, apexes);
        let on_lattice = probe.conflicts_on_lattice(cell, apexes, [0, 1, 2]);
        for i in 0..4 {
            self.check(beyond, i, oracle::orientation(&replaced(i, 8)[..4]));
            let tested = replaced(i, 4 + i);
            self.check(conflicts, i, oracle::in_sphere(&tested, false));
            self.check_lattice(on_lattice, i, &tested);
        }
    }

    fn circles<L: Lanes>(&mut self, lanes: L, points: &[[f64; 3]]) {
        let points: Vec<_> = points.iter().map(|&[x, y, _]| [x, y, 0.0]).collect();
        let c: Vec<_> = points.iter().map(|&p| Corner::new(p)).collect();
        // Lane i has the triangle from point i on, and the point after it.
        let four = |first: usize| [0, 1, 2, 3].map(|lane| &c[first + lane]);
        let circles = Circles::new(lanes, four(3), [four(0), four(1), four(2)], Bounds::new(&c));
        for (lane, tested) in points.windows(4).take(4).enumerate() {
            self.check(circles.outside(), lane, oracle::in_sphere(tested, false));
            self.check_lattice(circles.outside_on_lattice([0, 1, 2]), lane, tested);
            for i in 0..3 {
                let triangle = [0, 1, 2].map(|k| tested[if k == i { 3 } else { k }]);
                self.check(circles.beyond(i), lane, oracle::orientation(&triangle));
            }
        }
    }
}

impl Job for LaneCheck {
    type Output = [Self; 2];

    fn run<L: Lanes>(self, lanes: L) -> [Self; 2] {
        let mut spheres = self;
        let mut circles = Self::default();
        for seed in 0..4000 {
            let points = near_ties::<3>(seed, 9);
            spheres.spheres(lanes, &points);
            circles.circles(lanes, &points);
        }
        [spheres, circles]
    }
}

#[test]
fn lane_filters_answer_correctly_or_decline() {
    let native = dispatch(LaneCheck::default());
    let portable = LaneCheck::default().run(Portable);
    for check in native.into_iter().chain(portable) {
        assert!(check.answers > 5000, "{}", check.answers);
        assert!(check.lattice_answers > 100, "{}", check.lattice_answers);
    }
}

/// `n` near ties. For most seeds they are then put exactly on one sphere.
fn often_cospherical<const D: usize>(seed: u64, n: usize) -> Vec<[f64; D]> {
    let mut p = near_ties::<D>(seed, n);
    let random = &mut Random::new(seed);
    if seed.is_multiple_of(2) {
        // The corners of a box are all on one sphere.
        let low = p[0];
        let high: [f64; D] =
            std::array::from_fn(|k| if p[1][k] == low[k] { p[2][k] } else { p[1][k] });
        for point in &mut p {
            *point = std::array::from_fn(|k| [low[k], high[k]][random.below(2)]);
        }
    } else if seed % 4 == 1 {
        // So are the shuffles of one point's coordinates, which also lie on one flat unless signs
        // change.
        let base = p[0];
        let changes_signs = seed % 8 == 1;
        for point in &mut p {
            *point = base;
            for x in point.iter_mut() {
                if changes_signs && random.below(2) == 0 {
                    *x = -*x;
                }
            }
            for k in 1..D {
                point.swap(k, random.below(k + 1));
            }
        }
    }
    p
}

fn general_signs<const D: usize, const N: usize>(cases: u64) {
    let mut flat = 0;
    let mut tied = 0;
    for seed in 0..cases {
        let p = often_cospherical::<D>(seed, N + 1);
        let cell: [[f64; D]; N] = std::array::from_fn(|i| p[i]);
        let turn = general::orientation(cell);
        let inside = general::in_sphere(cell, p[N]);
        assert_eq!(turn as i32, oracle::orientation(&cell), "{p:?}");
        assert_eq!(inside as i32, oracle::in_sphere(&p, false), "{p:?}");

        let span: Span<D> = cell.into_iter().collect();
        assert_eq!(span.dimension() == D, !turn.is_zero(), "{p:?}");
        flat += usize::from(turn.is_zero());

        if distinct(&p) && !turn.is_zero() {
            tied += usize::from(inside.is_zero());
            let expected = oracle::in_sphere(&p, true) > 0;
            assert_eq!(general::encloses(cell, p[N]), expected, "{p:?}");
        }
    }
    assert!(flat > 20, "{flat} flat in {D} dimensions");
    assert!(tied > 20, "{tied} tied in {D} dimensions");
}

#[test]
fn signs_are_exact_in_every_dimension() {
    general_signs::<2, 3>(3000);
    general_signs::<3, 4>(3000);
    general_signs::<4, 5>(3000);
    general_signs::<5, 6>(2000);
    general_signs::<6, 7>(1500);
}
