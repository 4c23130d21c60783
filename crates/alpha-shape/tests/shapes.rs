//! Alpha shapes beside brute force, and beside the shapes that their points were drawn from.

use std::f64::consts::{PI, TAU};

use alpha_shape::{Alpha, AlphaError, Outline, Surface};
use test_kit::vector::determinant;
use test_kit::{Random, canonical, oracle, samples};

/// The area within `outline`, by the shoelace formula.
fn area(points: &[[f64; 2]], outline: &Outline) -> f64 {
    let mut area = 0.0;
    for ring in outline.polygons.iter().flatten() {
        for at in 0..ring.len() {
            let a = points[ring[at] as usize];
            let b = points[ring[(at + 1) % ring.len()] as usize];
            area += (a[0] * b[1] - a[1] * b[0]) / 2.0;
        }
    }
    area
}

/// The volume within `surface`: that of the signed tetrahedra from the origin to its triangles.
fn volume(points: &[[f64; 3]], surface: &Surface) -> f64 {
    let mut volume = 0.0;
    for triangle in &surface.triangles {
        volume += determinant(triangle.map(|corner| points[corner as usize])) / 6.0;
    }
    volume
}

/// The square of the radius of the sphere through four points.
fn squared_circumradius([a, rest @ ..]: [[f64; 3]; 4]) -> f64 {
    // With `a` as the origin, the centre c has e · c = |e|² / 2 for each edge e from `a`. Cramer's
    // rule gives its coordinates.
    let edges = rest.map(|p| [0, 1, 2].map(|k| p[k] - a[k]));
    let mut square = 0.0;
    for axis in 0..3 {
        let mut rows = edges;
        for row in &mut rows {
            row[axis] = row.iter().map(|x| x * x).sum::<f64>() / 2.0;
        }
        square += (determinant(rows) / determinant(edges)).powi(2);
    }
    square
}

#[test]
fn on_a_lattice_the_outline_has_the_area_of_the_small_triangles() {
    let mut ties = 0;
    for seed in 0..150 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 14, 3);
        let radius = [1.0, 1.25, 2.5][seed as usize % 3];

        // A circumradius is the product of the sides over four times the area. It is compared in
        // squares, which are exact for such small numbers.
        let mut expected = 0.0;
        for cell in oracle::delaunay::<2, 3>(&points) {
            let [a, b, c] = cell.map(|corner| points[corner as usize]);
            let squares = [[a, b], [b, c], [c, a]]
                .map(|[p, q]| (p[0] - q[0]).powi(2) + (p[1] - q[1]).powi(2));
            let area = determinant([a, b, c].map(|[x, y]| [x, y, 1.0])).abs() / 2.0;
            let excess = squares.iter().product::<f64>() - (4.0 * area * radius).powi(2);
            if excess == 0.0 {
                ties += 1;
            }
            if excess <= 0.0 {
                expected += area;
            }
        }

        let outline = Alpha::new().radius(radius).outline(&points).unwrap();
        assert_eq!(area(&points, &outline), expected, "seed {seed}");
        for ring in outline.polygons.iter().flatten() {
            let has_repeat = (1..ring.len()).any(|i| ring[..i].contains(&ring[i]));
            assert!(!has_repeat, "seed {seed}");
        }
    }
    assert!(ties > 20);
}

#[test]
fn in_space_the_cells_are_the_small_ones() {
    for seed in 0..20 {
        let points = samples::uniform::<3>(&mut Random::new(seed), 12);
        let mut expected = oracle::delaunay::<3, 4>(&points);
        expected.retain(|cell| {
            let corners = cell.map(|corner| points[corner as usize]);
            squared_circumradius(corners) <= 0.36
        });

        let surface = Alpha::new().radius(0.6).surface(&points).unwrap();
        assert_eq!(canonical(&surface.cells), canonical(&expected));
    }
}

#[test]
fn the_chosen_radius_is_the_least_that_gives_one_piece_with_all_points() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let points = if seed % 2 == 0 {
            samples::uniform::<2>(random, 80)
        } else {
            samples::lattice(random, 60, 5)
        };
        let is_whole =
            |outline: &Outline| outline.polygons.len() == 1 && outline.outside.is_empty();

        let chosen = Alpha::new().outline(&points).unwrap();
        assert!(is_whole(&chosen), "seed {seed}");

        let smaller = Alpha::new().radius(chosen.radius * 0.999_999);
        assert!(!is_whole(&smaller.outline(&points).unwrap()), "seed {seed}");
    }
}

#[test]
fn points_on_a_closed_curve_or_surface_give_what_is_within_once_holes_are_filled() {
    let turns = |count: usize| (0..count).map(move |i| i as f64 / count as f64 * TAU);

    let flower: Vec<_> = turns(600)
        .map(|t| [t.cos(), t.sin()].map(|x| x * (1.0 + 0.3 * (5.0 * t).cos())))
        .collect();
    let outline = Alpha::new()
        .radius(0.03)
        .fill_holes()
        .outline(&flower)
        .unwrap();
    // The curve r = 1 + 0.3 cos 5t encloses π (1 + 0.3² / 2).
    let exact = PI * 1.045;
    assert!((area(&flower, &outline) / exact - 1.0).abs() < 1e-3);

    let at = |u: f64, v: f64| {
        [
            (2.0 + v.cos()) * u.cos(),
            (2.0 + v.cos()) * u.sin(),
            v.sin(),
        ]
    };
    let torus: Vec<_> = turns(90)
        .flat_map(|u| turns(30).map(move |v| at(u, v + 7.0 * u)))
        .collect();
    let exact = 4.0 * PI.powi(2);

    let hollow = Alpha::new().radius(0.3).surface(&torus).unwrap();
    assert!(volume(&torus, &hollow) < 0.1 * exact);

    let filled = Alpha::new()
        .radius(0.3)
        .fill_holes()
        .surface(&torus)
        .unwrap();
    assert!((volume(&torus, &filled) / exact - 1.0).abs() < 0.02);
    assert!(filled.outside.is_empty());
}

#[test]
fn points_without_area_and_bad_radii_are_handled() {
    let line = [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]];
    assert_eq!(Alpha::new().outline(&line).unwrap().outside, [0, 1, 2]);
    assert_eq!(Alpha::new().surface(&[]), Ok(Surface::default()));

    let negative = Alpha::new().radius(-1.0).outline(&line);
    assert_eq!(negative, Err(AlphaError::Radius(-1.0)));

    let far = [[0.0, 0.0], [1e300, 0.0], [0.0, 1e300]];
    for options in [Alpha::new(), Alpha::new().radius(f64::INFINITY)] {
        assert_eq!(options.outline(&far).unwrap().polygons, [[[0, 1, 2]]]);
    }
}
