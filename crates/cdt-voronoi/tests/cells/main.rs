//! Voronoi cells in a polygon, with walls and without, compared with brute force.

mod oracle;

use cdt_voronoi::{Cells, Partition, PartitionError};
use simplex_mesh::{BuildError, Control};
use test_kit::vector::distance;
use test_kit::{Random, outlines, samples};

use crate::oracle::{Plan, Point, area, sides};

/// Takes the points two at a time, as the ends of segments.
fn pairs(points: &[Point]) -> Vec<[Point; 2]> {
    points.as_chunks().0.to_vec()
}

#[track_caller]
fn assert_parts_larger_than(least: f64, cells: &Cells, seed: u64) {
    for polygon in cells.of_sites.iter().flatten() {
        assert!(area(polygon) > least, "seed {seed}");
    }
}

fn unit_square() -> Vec<Point> {
    vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
}

#[test]
fn each_place_goes_to_the_nearest_site_that_it_sees() {
    let mut diverted = 0;
    let mut unseen = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let ring = if seed % 2 == 0 {
            unit_square()
        } else {
            samples::uniform(random, 4 + seed as usize % 9)
        };
        let lines = pairs(&samples::uniform(random, 2 * (seed as usize % 7)));
        let sites = samples::uniform(random, [0, 1, 3, 12, 60][seed as usize % 5]);
        let plan = Plan::new(vec![ring], lines);

        let walled = plan.check(&sites, true, seed);
        assert_parts_larger_than(1e-11, &walled.cells, seed);
        diverted += walled.diverted;
        unseen += walled.cells.unseen.len();

        let open = plan.check(&sites, false, seed);
        assert_eq!(open.diverted, 0);
    }
    assert!(diverted > 5000, "{diverted}");
    assert!(unseen > 100, "{unseen}");
}

#[test]
fn on_a_lattice_sites_may_lie_on_walls_and_in_line_with_them() {
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let offset = if seed % 3 == 0 { 1e5 } else { 0.0 };
        let mut points = |count| {
            samples::lattice::<2>(random, count, 3)
                .iter()
                .map(|p| p.map(|x| x + offset))
                .collect::<Vec<_>>()
        };
        let frame = unit_square()
            .iter()
            .map(|p| p.map(|x| 6.0 * x - 3.0 + offset))
            .collect();
        let hole = points(3 * (seed as usize % 2));
        let lines = pairs(&points(2 * (seed as usize % 3)));
        let plan = Plan::new(vec![frame, hole], lines);

        // Where a crossing has bent a wall, a site that was on it is just off it.
        if plan.mesh.added.is_empty() {
            let sites = points(1 + seed as usize % 14);
            for has_walls in [true, false] {
                let cells = plan.check(&sites, has_walls, seed).cells;
                assert_parts_larger_than(1e-6, &cells, seed);
            }
        }
    }
}

#[test]
fn with_the_vertices_for_sites_it_is_the_dual_of_the_triangulation() {
    for seed in 0..6 {
        let random = &mut Random::new(seed);
        let outline = [outlines::comb, outlines::spiral, outlines::sieve][seed as usize % 3];
        let plan = Plan::new(outline(random, 60), Vec::new());
        let cells = plan.check(&plan.points, true, seed).cells;
        assert!(cells.unseen.is_empty());
        assert!(cells.of_sites.iter().all(|parts| parts.len() == 1));

        // Two cells share a border only if their sites share an edge.
        let borders = |site: u32| {
            let polygon = &cells.of_sites[site as usize][0];
            sides(polygon).filter(|&[a, b]| distance(a, b) > 1e-9)
        };
        for first in 0..plan.points.len() as u32 {
            for second in 0..first {
                let is_shared = |[a, b]: [Point; 2]| borders(second).any(|other| other == [b, a]);
                let has_both = |cell: &[u32; 3]| cell.contains(&first) && cell.contains(&second);
                if borders(first).any(is_shared) {
                    assert!(plan.mesh.cells.iter().any(has_both));
                }
            }
        }
    }
}

#[test]
fn sites_are_found_from_afar_whether_they_are_few_or_many() {
    for (seed, (wall_count, site_count)) in (0..).zip([(300, 1), (300, 20), (8, 600)]) {
        let random = &mut Random::new(seed);
        // Short walls make triangles with long views, and the sites huddle in one corner.
        let shorten = |[p, q]: [Point; 2]| [p, [0, 1].map(|k| p[k] + 0.02 * (q[k] - p[k]))];
        let long_lines = pairs(&samples::uniform(random, 2 * wall_count));
        let lines = long_lines.into_iter().map(shorten).collect();
        let sites = samples::scaled(&samples::uniform(random, site_count), -2);

        let plan = Plan::new(vec![unit_square()], lines);
        assert!(plan.check(&sites, true, seed).diverted > 0);
    }
}

#[test]
fn a_wall_casts_the_shadow_that_is_known() {
    let plan = Plan::new(vec![unit_square()], vec![[[0.5, 0.0], [0.5, 0.5]]]);
    let sites = [[0.0, 0.25], [0.0, 0.25], [7.0, 7.0]];
    let cells = plan.check(&sites, true, 0).cells;

    let part_counts: Vec<_> = cells.of_sites.iter().map(Vec::len).collect();
    assert_eq!(part_counts, [1, 0, 0]);
    assert_eq!(cells.duplicates.len(), 1);

    let [shadow] = &cells.unseen[..] else {
        panic!("{cells:?}")
    };
    assert_eq!(shadow[0].len(), 4, "{shadow:?}");
    assert!((area(shadow) - 0.3125).abs() < 1e-14, "{shadow:?}");
}

#[test]
fn scaling_by_a_power_of_two_scales_the_cells() {
    let areas_scaled_back = |exponent: i32| {
        let wall = pairs(&samples::scaled(&[[0.5, 0.0], [0.5, 0.5]], exponent));
        let plan = Plan::new(vec![samples::scaled(&unit_square(), exponent)], wall);
        let sites = samples::scaled(&[[0.125, 0.25], [0.75, 0.875]], exponent);
        let options = Partition::new().walls();
        let cells = options.cells(&sites, &plan.points, &plan.mesh).unwrap();

        let mut areas = Vec::new();
        for polygon in cells.of_sites.iter().flatten() {
            let rings = polygon.iter().map(|ring| samples::scaled(ring, -exponent));
            areas.push(area(&rings.collect()));
        }
        areas
    };
    for exponent in [-900, 1022] {
        assert_eq!(areas_scaled_back(exponent), areas_scaled_back(0));
    }
}

#[test]
fn bad_sites_and_limits_are_errors() {
    let plan = Plan::new(vec![unit_square()], Vec::new());
    let error = |options: Partition, sites: &[Point]| {
        options.cells(sites, &plan.points, &plan.mesh).unwrap_err()
    };

    let not_finite = error(Partition::new(), &[[f64::NAN, 0.0]]);
    assert!(matches!(
        not_finite,
        PartitionError::Build(BuildError::Input(_))
    ));

    let limit = Control::new().max_cells(3);
    let too_many = error(Partition::new().walls().control(limit), &unit_square());
    assert_eq!(too_many, BuildError::TooManyCells { limit: 3 }.into());

    let vast_ring = vec![[-1e308, 0.0], [1e308, 0.0], [0.0, 1.0]];
    let vast = Plan::new(vec![vast_ring], Vec::new());
    let too_wide = Partition::new().cells(&[], &vast.points, &vast.mesh);
    assert_eq!(too_wide, Err(PartitionError::TooWide));

    let too_few_points = Partition::new().cells(&[], &plan.points[1..], &plan.mesh);
    assert_eq!(too_few_points, Err(PartitionError::Mismatch));
}
