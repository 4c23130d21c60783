//! Each bound and option, on plain shapes.

use std::ops::ControlFlow;

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh, RIM};
use cdt_refine::{RefineError, Refinement, Splitting};
use simplex_mesh::{BuildError, Control};
use test_kit::vector::distance;
use test_kit::{Random, samples};

use crate::judge::{Case, Point, area, coarse, least_angle, rectangle};

/// The area of the plate, without its slot.
const PLATE_AREA: f64 = 59.8;

/// A rectangle with a narrow slot and one breakline: nine edges, eight of them on the rim.
fn plate() -> (Vec<Point>, LayerMesh) {
    let shell = rectangle([0.0, 0.0, 10.0, 6.0]);
    let slot = rectangle([2.0, 2.0, 2.1, 4.0]);
    let breakline = [[4.0, 1.0], [9.0, 5.0]];
    coarse(&[shell, slot], &[breakline])
}

/// The corners of the unit square, and `count` random points in it.
fn scattered(seed: u64, count: usize) -> (Vec<Point>, LayerMesh) {
    let mut points = rectangle([0.0, 0.0, 1.0, 1.0]);
    points.extend(samples::uniform::<2>(&mut Random::new(seed), count));
    let mesh = Constrained::new().layer(&Layer::new(&points)).unwrap();
    (points, mesh)
}

#[test]
fn without_small_input_angles_nothing_stays_poor() {
    for seed in 0..60 {
        let degrees = [20.0, 30.0, 33.0][seed as usize % 3];
        let case = Case::new(scattered(seed, 300), Refinement::new().min_angle(degrees));
        assert_eq!(case.fine.angle, degrees, "seed {seed}");
        assert_eq!(case.fine.poor.len(), 0, "seed {seed}");
    }
}

#[test]
fn a_bound_on_the_area_is_nearly_filled() {
    let case = Case::new(plate(), Refinement::new().min_angle(30.0).max_area(0.002));
    assert!(case.areas_are_at_most(0.002));
    let total: f64 = case.triangles().map(area).sum();
    assert!((total - PLATE_AREA).abs() < 1e-9);

    // Inserting circumcentres would take 1.55 times the least possible number of triangles.
    let count = case.cell_count();
    assert!(count as f64 <= 1.05 * PLATE_AREA / 0.002, "{count}");
}

#[test]
fn wide_rooms_of_any_shape_get_a_lattice_and_keep_all_bounds() {
    let mut equilateral = 0;
    let mut total = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let offset = if seed % 4 == 0 { 1e6 } else { 0.0 };
        // On a grid, many walls are level with the rows of the lattice, and lines may have no
        // length.
        let reach = if seed % 2 == 0 { 3 } else { 1000 };
        let mut points = |count: usize| -> Vec<Point> {
            let lattice = samples::lattice::<2>(random, count, reach);
            let place = |p: &Point| p.map(|x| x / reach as f64 + offset);
            lattice.iter().map(place).collect()
        };
        let rings = [points(4 + seed as usize % 5), points(3)];
        let lines = points(2 * (seed as usize % 4)).as_chunks().0.to_vec();

        let splitting =
            [Splitting::AsNeeded, Splitting::Conforming, Splitting::Never][seed as usize % 3];
        let options = Refinement::new()
            .min_angle(28.0)
            .max_area(5e-4)
            .splitting(splitting);
        let case = Case::new(coarse(&rings, &lines), options);
        assert!(case.areas_are_at_most(5e-4 * (1.0 + 1e-6)), "seed {seed}");

        let least_angles = case.triangles().map(least_angle);
        equilateral += least_angles.filter(|&degrees| degrees > 59.99).count();
        total += case.cell_count();
    }
    assert!(3 * equilateral > total, "{equilateral} of {total}");
}

#[test]
fn a_lattice_of_several_bands_has_no_seam() {
    let options = Refinement::new().min_angle(30.0).max_area(1.0 / 350_000.0);
    let count = Case::new(scattered(0, 5), options).cell_count();
    assert!(count < 354_000, "{count}");
}

#[test]
fn an_angle_out_of_reach_is_lowered_and_reported() {
    for degrees in [45.0, 60.0] {
        let case = Case::new(plate(), Refinement::new().min_angle(degrees));
        let reached = case.fine.angle;
        assert!((34.0..45.0).contains(&reached), "{reached}");
        assert!(case.cell_count() < 6000);
        for triangle in case.triangles() {
            assert!(least_angle(triangle) > 20.0);
        }
    }
}

#[test]
fn sides_keep_to_the_size_function() {
    let size = |p: Point| 0.02 + 0.2 * distance(p, [7.0, 1.0]);
    let options = Refinement::new().min_angle(25.0).size(size).smooth(2);
    let case = Case::new(plate(), options);
    for [a, b, c] in case.triangles() {
        let centroid = [0, 1].map(|k| (a[k] + b[k] + c[k]) / 3.0);
        for [p, q] in [[a, b], [b, c], [c, a]] {
            assert!(distance(p, q) <= size(centroid) * (1.0 + 1e-9));
        }
    }

    let count = case.cell_count();
    assert!((500..3000).contains(&count), "{count}");
}

#[test]
fn edges_that_are_kept_get_no_points_and_the_area_still_holds() {
    let options = Refinement::new().min_angle(25.0).max_area(0.3);
    let inner = Case::new(plate(), options.clone().splitting(Splitting::InnerOnly));
    assert_eq!(inner.rim_count(), 8);
    assert!(inner.fine.mesh.constraints.len() > 9);

    let none = Case::new(plate(), options.splitting(Splitting::Never));
    assert_eq!(none.fine.mesh.constraints.len(), 9);

    for case in [inner, none] {
        assert!(case.areas_are_at_most(0.3));
        assert!(!case.fine.poor.is_empty());
    }

    let options = Refinement::new().size(|_| 0.5).splitting(Splitting::Never);
    let sized = Case::new(plate(), options);
    assert!(!sized.fine.large.is_empty());
    assert!(sized.cell_count() < 3000);
}

#[test]
fn smoothing_raises_the_angles_within_the_bounds() {
    let with_lattice = Refinement::new().min_angle(22.0).max_area(0.0005);
    // A size function rules out the lattice, whose triangles leave less to gain.
    let without_lattice = with_lattice.clone().size(|_| f64::INFINITY);
    let mean_least_angle =
        |case: &Case| case.triangles().map(least_angle).sum::<f64>() / case.cell_count() as f64;

    for (options, gain) in [(without_lattice, 0.5), (with_lattice, 0.3)] {
        let rough = Case::new(scattered(1, 200), options.clone());
        let smooth = Case::new(scattered(1, 200), options.smooth(5));
        let before = mean_least_angle(&rough);
        let after = mean_least_angle(&smooth);
        assert!(after > before + gain, "from {before} to {after}");

        assert!(smooth.fine.poor.is_empty());
        assert!(smooth.areas_are_at_most(0.0005));
        assert_eq!(smooth.points.len(), rough.points.len());
    }
}

#[test]
fn welded_polygons_have_their_own_areas_and_no_seam() {
    // The second has a corner inside an edge of the first, and the third lies on top of both.
    let points = [
        [0.0, 0.0, 4.0, 4.0],
        [4.0, 1.0, 8.0, 4.0],
        [3.0, 2.0, 5.0, 3.0],
    ]
    .map(rectangle)
    .concat();
    let layer = Layer::new(&points)
        .polygon(Some(0..4))
        .polygon(Some(4..8))
        .polygon(Some(8..12))
        .weld();
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&layer)
        .unwrap();
    assert_eq!(mesh.overlaps, [[2, 0], [2, 1]]);

    let areas = [0.5, f64::INFINITY, 0.01];
    let options = Refinement::new()
        .min_angle(28.0)
        .region_areas(areas.to_vec());
    let case = Case::new((points.clone(), mesh), options);

    let mut totals = [0.0; 3];
    let mut rim = 0.0;
    for (cell, triangle) in case.triangles().enumerate() {
        let region = case.fine.mesh.regions[cell] as usize;
        assert!(area(triangle) <= areas[region]);
        totals[region] += area(triangle);

        for (facet, &neighbour) in case.fine.mesh.neighbours[cell].iter().enumerate() {
            if neighbour == RIM {
                rim += distance(triangle[(facet + 1) % 3], triangle[(facet + 2) % 3]);
            }
        }
    }
    let rounded = totals.map(|total| (total * 1e9).round() / 1e9);
    assert_eq!(rounded, [15.0, 11.0, 2.0]);
    // A seam between two polygons would add to the length of the rim.
    assert!((rim - 24.0).abs() < 1e-9, "{rim}");
}

#[test]
fn heights_stay_on_the_coarse_surface() {
    let roof = |[x, y]: Point| 5.0 - (x - 3.0).abs() + 0.1 * y;
    let places = [
        [0.0, 0.0],
        [3.0, 0.3],
        [7.0, 0.7],
        [7.0, 4.0],
        [3.0, 4.1],
        [0.1, 4.0],
    ];
    let points = places.map(|[x, y]| [x, y, roof([x, y])]);
    let layer = Layer::new(&points).polygon(Some(0..6)).edges(&[[1, 4]]);
    let mesh = Constrained::new().layer(&layer).unwrap();

    let options = Refinement::new().min_angle(30.0).max_area(0.01).smooth(2);
    let fine = options.refine(&points, &mesh).unwrap();
    assert!(fine.mesh.added.len() > 1000);
    for &[x, y, z] in &fine.mesh.added {
        assert!((z - roof([x, y])).abs() < 1e-12);
    }
}

#[test]
fn bad_bounds_and_limits_are_errors() {
    let (points, mesh) = plate();
    let error = |options: Refinement| options.refine(&points, &mesh).unwrap_err();

    let wide_angle = error(Refinement::new().min_angle(61.0));
    assert_eq!(wide_angle, RefineError::Angle(61.0));

    let negative_area = error(Refinement::new().zone_areas(vec![1.0, -2.0]));
    assert_eq!(negative_area, RefineError::Area(-2.0));

    let negative_size = error(Refinement::new().size(|p| p[0] - 3.0));
    assert!(matches!(negative_size, RefineError::Size { at, .. } if at[0] <= 3.0));

    let tiny_area = error(Refinement::new().max_area(1e-300));
    assert!(matches!(
        tiny_area,
        RefineError::Ended(BuildError::TooManyCells { .. })
    ));

    let fine = || Refinement::new().max_area(1e-3);
    for limit in [10, 60_000] {
        let limited = error(fine().control(Control::new().max_cells(limit)));
        assert_eq!(limited, BuildError::TooManyCells { limit }.into());
    }

    let stop = Control::new().progress(|_| ControlFlow::Break(()));
    assert_eq!(error(fine().control(stop)), BuildError::Stopped.into());

    let too_few_points = fine().refine(&points[..5], &mesh).unwrap_err();
    assert_eq!(too_few_points, RefineError::Mismatch);
}
