//! The extended diagrams against the ordinary ones, and their filter against the oracle.

use circle_space::EmptyCircles;
use geom_predicates::{Axis, Sign};
use hyperbolic_voronoi::Model;
use hyperbolic_voronoi::extended::{Extended, Sheet};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

use crate::{Point, hyperboloid, scattered};

/// Two vectors that span a plane.
type Axes = [[f64; 3]; 2];

/// Calls `test` on the diagrams of two planes, which their `axes` span. The first goes through the
/// origin and the second through `anchor`. The `sites` of each are given along its axes.
fn with_pair(
    axes: [Axes; 2],
    sites: [&[Point]; 2],
    anchor: [f64; 3],
    test: impl FnOnce(Option<[Extended<'_>; 2]>),
) {
    let anchors = [[0.0; 3], anchor];
    let circles = [0, 1].map(|i| {
        let [u, v] = axes[i];
        let place = |&[s, t]: &Point| std::array::from_fn(|k| anchors[i][k] + s * u[k] + t * v[k]);
        let points: Vec<_> = sites[i].iter().map(place).collect();
        let indices = (0..points.len() as u32).collect();
        let seen_along = if v[1] == 0.0 { Axis::Y } else { Axis::Z };
        EmptyCircles::new(dt2d::triangulate_tilted(&points, indices, seen_along))
    });
    let sheets = [0, 1].map(|i| {
        let [u, v] = axes[i];
        Sheet::new(&circles[i], anchors[i], [[0.0; 3], u, v])
    });
    test(Extended::pair(sheets));
}

/// Checks each vertex of the first diagram, whose sites are `floor`, and returns how many are real.
/// The sites of the second are `upper`, and then the mirror images of `lower`.
fn check_vertices(
    [first, second]: [Extended<'_>; 2],
    floor: &[Point],
    upper: &[Point],
    lower: &[Point],
) -> usize {
    let halves = [
        (Sign::Positive, upper, 0),
        (Sign::Negative, lower, upper.len() as u32),
    ];
    let planar = first.triangulation();
    let mut real = 0;
    for face in planar.faces().iter() {
        let corners = planar
            .corners(face)
            .map(|corner| floor[planar.input_index(corner) as usize]);
        let centre = Model::HalfPlane.centre(corners);
        let found = first.vertex(face).point();
        assert_eq!(centre.is_some(), found.is_some(), "{corners:?}");
        let Some((centre, found)) = centre.zip(found) else {
            continue;
        };
        let error = Model::HalfPlane.distance(centre, found).unwrap();
        assert!(error < 1e-6, "{corners:?}");

        for (half, sites, start) in halves {
            let site = second.nearest(&first, face, half, None).0.unwrap();
            let expected = start + hyperboloid::nearest(Model::HalfPlane, sites, centre)[0];
            assert_eq!(second.triangulation().input_index(site), expected);
            assert_eq!(second.half(site), half);
        }
        real += 1;
    }
    real
}

#[test]
fn real_vertices_are_hyperbolic_centres_and_lie_in_the_ordinary_cells() {
    let x = [1.0, 0.0, 0.0];
    let y = [0.0, 1.0, 0.0];
    let z = [0.0, 0.0, 1.0];
    let mut real = 0;
    for seed in 0..20 {
        let random = &mut Random::new(seed);
        let [floor, upper, lower] = [(); 3].map(|()| scattered(Model::HalfPlane, random, 30));
        let mut wall = upper.clone();
        wall.extend(lower.iter().map(|&[x, y]| [x, -y]));
        with_pair([[x, y], [x, z]], [&floor, &wall], [0.0; 3], |pair| {
            real += check_vertices(pair.unwrap(), &floor, &upper, &lower);
        });
    }
    assert!(real > 100, "{real}");

    // Parallel planes have no extended diagrams.
    with_pair([[x, y]; 2], [&[], &[]], z, |pair| assert!(pair.is_none()));
}

/// How often the filter gave a sign, and how often none.
#[derive(Debug, Default)]
struct Tally {
    answered: usize,
    declined: usize,
}

/// Tests each vertex of the first diagram against the bisector of each edge of the second. Where
/// the filter answers, it and the exact test must agree with the oracle.
fn check_filter([first, second]: [Extended<'_>; 2], tally: &mut Tally) {
    let red = first.triangulation();
    let blue = second.triangulation();
    for face in red.faces().iter() {
        for edge in blue.map().edges() {
            let from = blue.map().origin(edge);
            let to = blue.map().head(edge);
            let bisector = second.site(from).bisector(&second.site(to));
            let Some(filtered) = bisector.side_of(&first.vertex(face)) else {
                tally.declined += 1;
                continue;
            };
            tally.answered += 1;

            let [a, b, c] = red.corners(face).map(|corner| red.point(corner));
            let expected = oracle::in_sphere(&[a, b, c, blue.point(from), blue.point(to)], false);
            let exact = second.side_of([from, to], &first, face);
            assert_eq!(filtered as i32, expected);
            assert_eq!(exact as i32, expected);
        }
    }
}

#[test]
fn the_filter_is_right_or_declines() {
    let mut tally = Tally::default();
    for seed in 0..280 {
        let random = &mut Random::new(seed);
        let exponent = EXPONENTS[seed as usize % 7];
        let sites = [(); 2].map(|()| scaled(&samples::lattice::<2>(random, 7, 2), exponent));
        let anchor = scaled(&[[0.0, 0.0, 1.0]], exponent)[0];

        // For every fifth seed, the planes come ever nearer to being parallel.
        let tilt = if seed % 5 == 0 {
            0.5f64.powi(seed as i32 / 7)
        } else {
            1.0
        };
        let mut slope = || tilt * random.whole(2);
        let axes = [(); 2].map(|()| [[1.0, 0.0, slope()], [0.0, 1.0, slope()]]);

        with_pair(axes, [&sites[0], &sites[1]], anchor, |pair| match pair {
            Some(pair) => check_filter(pair, &mut tally),
            None => assert_eq!(axes[0], axes[1]),
        });
    }
    assert!(tally.answered > 2000, "{tally:?}");
    assert!(tally.declined > 2000, "{tally:?}");
}
