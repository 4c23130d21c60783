//! Each bound and option, on plain shapes.

use std::ops::ControlFlow;

use cdt_hier::{Constrained, Layer, RIM};
use cdt_refine::{RefineError, Refinement, Splitting};
use simplex_mesh::{BuildError, Control};
use test_kit::{Random, samples};

use crate::judge::{Case, Point, area, coarse, distance, least_angle, rectangle};

fn plate() -> (Vec<Point>, cdt_hier::LayerMesh) {
    coarse(
        &[
            rectangle([0.0, 0.0, 10.0, 6.0]),
            rectangle([2.0, 2.0, 2.1, 4.0]),
        ],
        &[[[4.0, 1.0], [9.0, 5.0]]],
    )
}

fn scattered(seed: u64, count: usize) -> (Vec<Point>, cdt_hier::LayerMesh) {
    let points = [
        rectangle([0.0, 0.0, 1.0, 1.0]),
        samples::uniform(&mut Random::new(seed), count),
    ]
    .concat();
    let mesh = Constrained::new().layer(&Layer::new(&points)).unwrap();
    (points, mesh)
}

#[test]
fn without_small_input_angles_nothing_stays_poor() {
    for seed in 0..60 {
        let degrees = [20.0, 30.0, 33.0][seed as usize % 3];
        let case = Case::new(scattered(seed, 300), Refinement::new().min_angle(degrees));
        assert_eq!(
            (case.fine.angle, case.fine.poor.len()),
            (degrees, 0),
            "seed {seed}"
        );
    }
}

#[test]
fn a_bound_on_the_area_is_nearly_filled() {
    let case = Case::new(plate(), Refinement::new().min_angle(30.0).max_area(0.002));
    assert!(case.triangles().all(|triangle| area(triangle) <= 0.002));
    assert!((case.triangles().map(area).sum::<f64>() - 59.8).abs() < 1e-9);
    // Circumcentres would take 1.55 times the fewest.
    assert!(
        case.fine.mesh.cells.len() as f64 <= 1.05 * 59.8 / 0.002,
        "{}",
        case.fine.mesh.cells.len()
    );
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
        let mut points = |count: usize| -> Vec<Point> {
            let points = samples::lattice::<2>(random, count, if seed % 2 == 0 { 3 } else { 1000 });
            let extent = if seed % 2 == 0 { 3.0 } else { 1000.0 };
            points
                .iter()
                .map(|p| p.map(|x| x / extent + offset))
                .collect()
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
        assert!(
            case.triangles()
                .all(|triangle| area(triangle) <= 5e-4 * (1.0 + 1e-6)),
            "seed {seed}"
        );
        equilateral += case
            .triangles()
            .filter(|&triangle| least_angle(triangle) > 59.99)
            .count();
        total += case.fine.mesh.cells.len();
    }
    assert!(3 * equilateral > total, "{equilateral} of {total}");
}

#[test]
fn a_lattice_of_several_bands_has_no_seam() {
    let case = Case::new(
        scattered(0, 5),
        Refinement::new().min_angle(30.0).max_area(1.0 / 350_000.0),
    );
    assert!(
        case.fine.mesh.cells.len() < 354_000,
        "{}",
        case.fine.mesh.cells.len()
    );
}

#[test]
fn an_angle_out_of_reach_is_lowered_and_reported() {
    for degrees in [45.0, 60.0] {
        let case = Case::new(plate(), Refinement::new().min_angle(degrees));
        assert!(
            (34.0..45.0).contains(&case.fine.angle),
            "{}",
            case.fine.angle
        );
        assert!(
            case.fine.mesh.cells.len() < 6000
                && case
                    .triangles()
                    .all(|triangle| least_angle(triangle) > 20.0)
        );
    }
}

#[test]
fn sides_keep_to_the_size_function() {
    let size = |p: Point| 0.02 + 0.2 * distance(p, [7.0, 1.0]);
    let case = Case::new(
        plate(),
        Refinement::new().min_angle(25.0).size(size).smooth(2),
    );
    for [a, b, c] in case.triangles() {
        let bound = size([0, 1].map(|k| (a[k] + b[k] + c[k]) / 3.0));
        assert!(
            [[a, b], [b, c], [c, a]]
                .iter()
                .all(|&[p, q]| distance(p, q) <= bound * (1.0 + 1e-9))
        );
    }
    assert!(
        (500..3000).contains(&case.fine.mesh.cells.len()),
        "{}",
        case.fine.mesh.cells.len()
    );
}

#[test]
fn edges_that_are_kept_get_no_points_and_the_area_still_holds() {
    let options = Refinement::new().min_angle(25.0).max_area(0.3);
    let inner = Case::new(plate(), options.clone().splitting(Splitting::InnerOnly));
    assert!(inner.rim_count() == 8 && inner.fine.mesh.constraints.len() > 9);
    let none = Case::new(plate(), options.splitting(Splitting::Never));
    assert_eq!(none.fine.mesh.constraints.len(), 9);
    for case in [inner, none] {
        assert!(
            case.triangles().all(|triangle| area(triangle) <= 0.3) && !case.fine.poor.is_empty()
        );
    }

    let sized = Case::new(
        plate(),
        Refinement::new().size(|_| 0.5).splitting(Splitting::Never),
    );
    assert!(!sized.fine.large.is_empty() && sized.fine.mesh.cells.len() < 3000);
}

#[test]
fn smoothing_raises_the_angles_within_the_bounds() {
    let with_lattice = Refinement::new().min_angle(22.0).max_area(0.0005);
    // A size function rules out the lattice, whose triangles leave less to gain.
    let without_lattice = with_lattice.clone().size(|_| f64::INFINITY);
    let mean = |case: &Case| {
        case.triangles().map(least_angle).sum::<f64>() / case.fine.mesh.cells.len() as f64
    };
    for (options, gain) in [(without_lattice, 0.5), (with_lattice, 0.3)] {
        let rough = Case::new(scattered(1, 200), options.clone());
        let smooth = Case::new(scattered(1, 200), options.smooth(5));
        assert!(
            mean(&smooth) > mean(&rough) + gain,
            "{} {}",
            mean(&smooth),
            mean(&rough)
        );
        assert!(
            smooth.fine.poor.is_empty()
                && smooth.triangles().all(|triangle| area(triangle) <= 0.0005)
        );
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
        .crossings(cdt_hier::Crossings::Split)
        .layer(&layer)
        .unwrap();
    assert_eq!(mesh.overlaps, [[2, 0], [2, 1]]);
    let areas = [0.5, f64::INFINITY, 0.01];
    let case = Case::new(
        (points.clone(), mesh),
        Refinement::new()
            .min_angle(28.0)
            .region_areas(areas.to_vec()),
    );

    let mut totals = [0.0; 3];
    let mut rim = 0.0;
    for ((triangle, &region), beyond) in case
        .triangles()
        .zip(&case.fine.mesh.regions)
        .zip(&case.fine.mesh.neighbours)
    {
        assert!(area(triangle) <= areas[region as usize]);
        totals[region as usize] += area(triangle);
        let sides = (0..3).filter(|&i| beyond[i] == RIM);
        rim += sides
            .map(|i| distance(triangle[(i + 1) % 3], triangle[(i + 2) % 3]))
            .sum::<f64>();
    }
    assert_eq!(
        totals.map(|total| (total * 1e9).round() / 1e9),
        [15.0, 11.0, 2.0]
    );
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
    let options = Refinement::new().min_angle(30.0).max_area(0.01).smooth(2);
    let fine = options
        .refine(&points, &Constrained::new().layer(&layer).unwrap())
        .unwrap();
    assert!(fine.mesh.added.len() > 1000);
    assert!(
        fine.mesh
            .added
            .iter()
            .all(|&[x, y, z]| (z - roof([x, y])).abs() < 1e-12)
    );
}

#[test]
fn bad_bounds_and_limits_are_errors() {
    let (points, mesh) = plate();
    let error = |options: Refinement| options.refine(&points, &mesh).unwrap_err();
    let fine = || Refinement::new().max_area(1e-3);
    assert_eq!(
        error(Refinement::new().min_angle(61.0)),
        RefineError::Angle(61.0)
    );
    assert_eq!(
        error(Refinement::new().zone_areas(vec![1.0, -2.0])),
        RefineError::Area(-2.0)
    );
    let negative_size = error(Refinement::new().size(|p| p[0] - 3.0));
    assert!(matches!(negative_size, RefineError::Size { at, .. } if at[0] <= 3.0));
    assert!(matches!(
        error(Refinement::new().max_area(1e-300)),
        RefineError::Ended(BuildError::TooManyCells { .. })
    ));
    for limit in [10, 60_000] {
        assert_eq!(
            error(fine().control(Control::new().max_cells(limit))),
            BuildError::TooManyCells { limit }.into()
        );
    }
    assert_eq!(
        error(fine().control(Control::new().progress(|_| ControlFlow::Break(())))),
        BuildError::Stopped.into()
    );
    assert_eq!(
        fine().refine(&points[..5], &mesh).unwrap_err(),
        RefineError::Mismatch
    );
}
