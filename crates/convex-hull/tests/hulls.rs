//! Hulls and lifted triangulations, against brute force in big integers.

use convex_hull::{Control, Hull, HullError, Lifted, Side};
use test_kit::{Random, canonical, oracle, samples};

fn hull_of<const D: usize>(points: &[[f64; D]]) -> Result<Hull, HullError> {
    Hull::new(points.as_flattened(), D, &Control::new())
}

/// Checks the hull of `points`, and says whether they have one.
#[track_caller]
fn check<const D: usize>(points: &[[f64; D]]) -> bool {
    let hull = match hull_of(points) {
        Ok(hull) => hull,
        Err(error) => {
            assert!(matches!(error, HullError::Flat { .. }), "{error}");
            return false;
        }
    };

    let facets = hull.facets.as_chunks::<D>().0;
    let neighbours = hull.neighbours.as_chunks::<D>().0;
    check_convex(points, facets);
    check_neighbours(facets, neighbours);
    check_true_corners(points, facets, &hull.vertices);
    for corner in &hull.facets {
        assert!(hull.vertices.contains(corner));
    }
    true
}

/// Positive if `p` is on the inner side of `facet`, and zero if it is on its plane.
fn side_of<const D: usize>(points: &[[f64; D]], facet: &[u32; D], p: [f64; D]) -> i32 {
    let mut simplex = vec![p];
    simplex.extend(facet.map(|corner| points[corner as usize]));
    oracle::orientation(&simplex)
}

/// No point is beyond a facet, and some point is strictly within it.
#[track_caller]
fn check_convex<const D: usize>(points: &[[f64; D]], facets: &[[u32; D]]) {
    for facet in facets {
        let side = |p| side_of(points, facet, p);
        assert!(points.iter().all(|&p| side(p) >= 0), "{points:?}");
        assert!(points.iter().any(|&p| side(p) > 0), "{points:?}");
    }
}

/// The neighbour opposite a corner has all the other corners but not that one, and links back.
#[track_caller]
fn check_neighbours<const D: usize>(facets: &[[u32; D]], neighbours: &[[u32; D]]) {
    for (at, facet) in facets.iter().enumerate() {
        for (opposite, &far) in facet.iter().zip(&neighbours[at]) {
            for corner in facet {
                let is_shared = facets[far as usize].contains(corner);
                assert_eq!(is_shared, corner != opposite);
            }
            assert!(neighbours[far as usize].contains(&(at as u32)));
        }
    }
}

/// The planes of the facets at a true corner meet only there, so no other point is on all of them.
#[track_caller]
fn check_true_corners<const D: usize>(points: &[[f64; D]], facets: &[[u32; D]], vertices: &[u32]) {
    for &vertex in vertices {
        for &p in points.iter().filter(|&&p| p != points[vertex as usize]) {
            let mut star = facets.iter().filter(|facet| facet.contains(&vertex));
            let is_on_all = star.all(|facet| side_of(points, facet, p) == 0);
            assert!(!is_on_all, "{vertex} of {points:?}");
        }
    }
}

fn check_degenerate<const D: usize>(seeds: u64, most: usize) {
    let mut hulls = 0;
    for seed in 0..seeds {
        let exponent = [0, -900, 900][seed as usize % 3];
        let points = samples::scaled(&samples::degenerate::<D>(seed, most), exponent);
        if check(&points) {
            hulls += 1;
        }
    }
    assert!(hulls > seeds / 4);
}

#[test]
fn hulls_of_degenerate_points_have_only_true_corners() {
    check_degenerate::<2>(200, 30);
    check_degenerate::<3>(100, 40);
    check_degenerate::<4>(24, 30);
    check_degenerate::<7>(12, 12);
}

#[test]
fn boxes_have_their_measures() {
    for dimension in 2..=5 {
        // Three points along each axis, which fill a cube of side 2 far from the origin.
        let mut grid = Vec::new();
        for at in 0..3usize.pow(dimension) {
            for axis in 0..dimension {
                grid.push((at / 3usize.pow(axis) % 3) as f64 + 1e9);
            }
        }

        let hull = Hull::new(&grid, dimension as usize, &Control::new()).unwrap();
        let volume = f64::from(1 << dimension);
        assert_eq!(hull.vertices.len(), 1 << dimension);
        assert!((hull.volume - volume).abs() < 1e-11);
        assert!((hull.area - volume * f64::from(dimension)).abs() < 1e-11);

        // The centre is at a distance of 1 within every facet.
        for equation in hull.equations.chunks(dimension as usize + 1) {
            let (offset, normal) = equation.split_last().unwrap();
            assert_eq!(normal.iter().sum::<f64>() * (1e9 + 1.0) + offset, -1.0);
        }
    }
}

/// The cells of one side of the lifted points, once they are found positively oriented. There are
/// none if the points lie on one hyperplane.
fn cells<const D: usize, const N: usize>(points: &[[f64; D]], side: Side) -> Vec<[u32; N]> {
    let mesh = match Lifted::new(points.as_flattened(), D, side, &Control::new()) {
        Ok(mesh) => mesh,
        Err(HullError::Flat { .. }) => return Vec::new(),
        Err(error) => panic!("{error}"),
    };

    let cells = mesh.cells.as_chunks::<N>().0;
    for cell in cells {
        let corners = cell.map(|corner| points[corner as usize]);
        assert!(oracle::orientation(&corners) > 0);
    }
    canonical(cells)
}

fn check_lower<const D: usize, const N: usize>(seeds: u64, most: usize) {
    for seed in 0..seeds {
        let points = samples::degenerate::<D>(seed, most);
        let inserted = dt_linear::insert::<D, N>(&points, &Control::new()).unwrap();
        let lower = cells::<D, N>(&points, Side::Lower);
        assert_eq!(lower, canonical(&inserted.cells), "{points:?}");
    }
}

#[test]
fn the_lower_side_is_the_delaunay_triangulation_with_its_ties() {
    check_lower::<2, 3>(200, 40);
    check_lower::<3, 4>(100, 40);
    check_lower::<5, 6>(20, 20);

    for seed in 0..6 {
        let points = samples::lattice::<7>(&mut Random::new(seed), 10, 1);
        let lower = cells::<7, 8>(&points, Side::Lower);
        assert_eq!(lower, oracle::delaunay::<7, 8>(&points), "{points:?}");
    }
}

#[test]
fn the_spheres_of_the_upper_side_hold_every_point_and_its_cells_fill_the_hull() {
    let mut count = 0;
    for seed in (2..400).step_by(4) {
        let points = samples::degenerate::<3>(seed, 30);
        let mut volume = 0.0;
        for cell in cells::<3, 4>(&points, Side::Upper) {
            let corners = cell.map(|corner| points[corner as usize]);
            let [a, b, c, d] = corners;
            let orientation = oracle::orientation(&corners);
            for &p in &points {
                let side = oracle::in_sphere(&[a, b, c, d, p], false);
                assert!(side * orientation >= 0, "{points:?}");
            }
            volume += hull_of(&corners).unwrap().volume;
            count += 1;
        }

        let whole = hull_of(&points).map_or(0.0, |hull| hull.volume);
        assert!((volume - whole).abs() < 1e-9, "{points:?}");
    }
    assert!(count > 500);
}

#[test]
fn bad_input_is_named() {
    let error = |coordinates: &[f64], dimension| {
        Hull::new(coordinates, dimension, &Control::new())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(&[0.0, 0.0, 1.0, 1.0, 3.0, 3.0], 2),
        "the points span only 1 of 2 dimensions"
    );
    assert_eq!(error(&[], 3), "the points span only 0 of 3 dimensions");
    assert!(error(&[0.0; 11], 11).contains("11 dimensions"));
    assert!(error(&[0.0, 0.0, 1.0, f64::NAN], 2).contains("point 1"));
}
