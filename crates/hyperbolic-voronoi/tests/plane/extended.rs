//! The extended diagrams against the ordinary ones, and their filter against the oracle.

use circle_space::EmptyCircles;
use geom_predicates::{Axis, Sign};
use hyperbolic_voronoi::Model;
use hyperbolic_voronoi::extended::{Extended, Sheet};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

use crate::{Point, hyperboloid, scattered};

/// Calls `test` on the planes that are spanned by each pair of `axes`, with these coordinates for
/// their sites.
fn with_pair(
    axes: [[[f64; 3]; 2]; 2],
    sites: [&[Point]; 2],
    anchor: [f64; 3],
    test: impl FnOnce(Option<[Extended<'_>; 2]>),
) {
    let circles = [0, 1].map(|i| {
        let place = |&[s, t]: &Point| {
            std::array::from_fn(|k| i as f64 * anchor[k] + s * axes[i][0][k] + t * axes[i][1][k])
        };
        let points: Vec<_> = sites[i].iter().map(place).collect();
        let axis = if axes[i][1][1] == 0.0 {
            Axis::Y
        } else {
            Axis::Z
        };
        EmptyCircles::new(dt2d::triangulate_tilted(
            &points,
            (0..points.len() as u32).collect(),
            axis,
        ))
    });
    test(Extended::pair([0, 1].map(|i| {
        Sheet::new(
            &circles[i],
            anchor.map(|x| i as f64 * x),
            [[0.0; 3], axes[i][0], axes[i][1]],
        )
    })));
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
        let wall: Vec<_> = upper
            .iter()
            .copied()
            .chain(lower.iter().map(|&[x, y]| [x, -y]))
            .collect();
        with_pair([[x, y], [x, z]], [&floor, &wall], [0.0; 3], |pair| {
            let [first, second] = pair.unwrap();
            let planar = first.triangulation();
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
                assert!(
                    Model::HalfPlane.distance(centre, found).unwrap() < 1e-6,
                    "{corners:?}"
                );
                for (half, sites, start) in
                    [(Sign::Positive, &upper, 0), (Sign::Negative, &lower, 30)]
                {
                    let site = second.nearest(&first, face, half, None).0.unwrap();
                    let expected = start + hyperboloid::nearest(Model::HalfPlane, sites, centre)[0];
                    assert_eq!(
                        (second.triangulation().input_index(site), second.half(site)),
                        (expected, half)
                    );
                }
                real += 1;
            }
        });
    }
    assert!(real > 100, "{real}");
    with_pair([[x, y]; 2], [&[], &[]], z, |pair| assert!(pair.is_none()));
}

#[test]
fn the_filter_is_right_or_declines() {
    let mut counts = [0; 2];
    for seed in 0..280 {
        let random = &mut Random::new(seed);
        let exponent = EXPONENTS[seed as usize % 7];
        let sites = [(); 2].map(|()| scaled(&samples::lattice::<2>(random, 7, 2), exponent));
        let tilt = if seed % 5 == 0 {
            0.5f64.powi(seed as i32 / 7)
        } else {
            1.0
        };
        let axes = [(); 2].map(|()| {
            [
                [1.0, 0.0, tilt * random.whole(2)],
                [0.0, 1.0, tilt * random.whole(2)],
            ]
        });
        with_pair(
            axes,
            [&sites[0], &sites[1]],
            scaled(&[[0.0, 0.0, 1.0]], exponent)[0],
            |pair| {
                let Some([first, second]) = pair else {
                    return assert_eq!(axes[0], axes[1]);
                };
                let red = first.triangulation();
                let blue = second.triangulation();
                for (face, edge) in red
                    .faces()
                    .iter()
                    .flat_map(|face| blue.map().edges().map(move |edge| (face, edge)))
                {
                    let from = blue.map().origin(edge);
                    let to = blue.map().head(edge);
                    let found = second
                        .site(from)
                        .bisector(&second.site(to))
                        .side_of(&first.vertex(face));
                    if let Some(side) = found {
                        let [a, b, c] = red.corners(face).map(|corner| red.point(corner));
                        let expected =
                            oracle::in_sphere(&[a, b, c, blue.point(from), blue.point(to)], false);
                        assert_eq!(
                            [side, second.side_of([from, to], &first, face)]
                                .map(|side| side as i32),
                            [expected; 2]
                        );
                    }
                    counts[usize::from(found.is_some())] += 1;
                }
            },
        );
    }
    assert!(counts.iter().all(|&count| count > 2000), "{counts:?}");
}
