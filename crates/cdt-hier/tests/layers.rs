//! Draping, seeds on walls, and the validator's eye for a missing triangle.

use cdt_hier::{Algorithm, Constrained, Crossings, Heights, Layer, LayerMesh, Region};
use simplex_mesh::{Cover, check};
use test_kit::{Random, canonical, samples};

const NAN: f64 = f64::NAN;

fn build<const D: usize>(layer: &Layer<'_, D>) -> LayerMesh<D> {
    Constrained::new()
        .crossings(Crossings::Split)
        .layer(layer)
        .unwrap()
}

fn drape(layer: &Layer<'_, 3>) -> Heights {
    layer.drape(&build(layer)).unwrap()
}

#[test]
fn a_tangled_outline_on_a_slope_gets_the_slope_at_any_scale() {
    let slope = |[x, y]: [f64; 2]| 100.0 + 0.5 * x - 2.0 * y;
    let mut added = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let scale = [1.0, 2f64.powi(-600), 2f64.powi(900)][seed as usize % 3];
        let mut survey = vec![[-9.0, -9.0], [9.0, -9.0], [9.0, 9.0], [-9.0, 9.0]];
        survey.extend(samples::lattice::<2>(random, 12, 6));
        let mut points: Vec<_> = survey
            .iter()
            .map(|&p| [p[0] * scale, p[1] * scale, slope(p)])
            .collect();
        let unknown = samples::lattice::<2>(random, 9, 6);
        points.extend(unknown.iter().map(|p| [p[0] * scale, p[1] * scale, NAN]));

        let layer = Layer::new(&points)
            .spots(0..12)
            .line(12..16)
            .polygon(Some(16..22))
            .line(22..25);
        let mesh = build(&layer);
        let heights = layer.drape(&mesh).unwrap();
        for (point, height) in points.iter().chain(&mesh.added).zip(&heights.values) {
            let expected = slope([point[0] / scale, point[1] / scale]);
            assert!((height - expected).abs() < 1e-9, "seed {seed}");
        }
        assert_eq!(heights.extended, [], "seed {seed}");
        added += mesh.added.len();
    }
    assert!(added > 300);
}

#[test]
fn a_known_height_beats_a_missing_one_in_either_order() {
    let known = [[0.0, 0.0, 1.0], [4.0, 0.0, 2.0], [0.0, 4.0, 3.0]];
    let missing = known.map(|[x, y, _]| [x, y, NAN]);
    for points in [[known, missing].concat(), [missing, known].concat()] {
        let heights = drape(&Layer::new(&points).polygon(Some(0..3)).spots(3..6));
        assert_eq!(heights.values, [1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);

        let region = Region::new().ring(&points[..3]).points(&points[3..]);
        let mesh = cdt_hier::triangulate(&region).unwrap();
        assert_eq!(mesh.points[..3], known);
    }
}

#[test]
fn a_crossing_takes_the_height_of_the_edge_that_has_one() {
    let points = [
        [0.0, 0.0, NAN],
        [4.0, 4.0, NAN],
        [0.0, 4.0, 10.0],
        [4.0, 0.0, 20.0],
    ];
    let mesh = build(&Layer::new(&points).line(0..2).line(2..4));
    assert_eq!(mesh.added, [[2.0, 2.0, 15.0]]);
}

#[test]
fn a_breakline_with_heights_shapes_the_ground() {
    // Without the ridge from west to east, the near pair of spots would be joined across it.
    let ridge = [[-9.0, 0.0, 8.0], [9.0, 0.0, 8.0]];
    let spots = [[0.0, -2.0, 0.0], [0.0, 2.0, 0.0], [0.0, 1.0, NAN]];
    let points = [&ridge[..], &spots].concat();
    let heights = drape(&Layer::new(&points).line(0..2).spots(2..5));
    assert_eq!(heights.values[4], 4.0);
}

#[test]
fn heights_extend_only_within_a_region_that_has_some() {
    let square = |x: f64| {
        [
            [x, 0.0, NAN],
            [x + 6.0, 0.0, NAN],
            [x + 6.0, 6.0, NAN],
            [x, 6.0, NAN],
        ]
    };
    let spots = [
        [1.0, 1.0, 10.0],
        [5.0, 1.0, 20.0],
        [5.0, 5.0, 30.0],
        [1.0, 5.0, 40.0],
    ];
    let points = [square(0.0), square(9.0), spots].concat();

    // All the spots are in the first square. The cases keep four of them, two, and one.
    let cases = [
        (12, [10.0, 20.0, 30.0, 40.0]),
        (10, [10.0, 20.0, 20.0, 10.0]),
        (9, [10.0; 4]),
    ];
    for (end, expected) in cases {
        let layer = Layer::new(&points[..end])
            .polygon(Some(0..4))
            .polygon(Some(4..8))
            .spots(8..end);
        let heights = drape(&layer);
        assert_eq!(heights.values[..4], expected);
        assert_eq!(heights.extended, [0, 1, 2, 3]);
        assert!(heights.values[4..8].iter().all(|height| height.is_nan()));
    }
}

#[test]
fn a_seed_on_a_wall_is_listed_and_goes_the_same_way_under_each_algorithm() {
    let outer = [[0, 0], [8, 0], [8, 8], [0, 8]];
    let inner = [[2, 2], [6, 2], [6, 6], [2, 6]];
    let points: Vec<_> = outer
        .iter()
        .chain(&inner)
        .map(|p| p.map(f64::from))
        .collect();
    // The sides of both squares.
    let walls: Vec<_> = (0..8).map(|i| [i, i / 4 * 4 + (i + 1) % 4]).collect();
    let zones = [[4.0, 4.0], [6.0, 6.0], [0.0, 3.0], [1.0, 1.0], [9.0, 9.0]];
    let layer = Layer::new(&points)
        .spots(0..8)
        .edges(&walls)
        .seeds(&[[4.0, 2.0]], &zones);
    let [hierarchical, inserted] =
        [Algorithm::Hierarchical, Algorithm::Insertion].map(|algorithm| {
            Constrained::new()
                .algorithm(algorithm)
                .layer(&layer)
                .unwrap()
        });

    assert_eq!(hierarchical.seeds_on_walls, [0, 2, 3]);
    assert_eq!(canonical(&hierarchical.cells), canonical(&inserted.cells));
}

#[test]
fn the_validator_accepts_each_mesh_and_misses_no_triangle_that_it_can_see() {
    let mut removals = 0;
    for seed in 0..600 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 16, 1 + seed as usize % 5);
        let walls = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]];
        let layer = match seed % 4 {
            0 => Layer::new(&points)
                .polygon([0..5, 5..8])
                .polygon(Some(8..12)),
            1 => Layer::new(&points)
                .polygon(Some(0..5))
                .polygon(Some(5..9))
                .line(9..12)
                .spots(12..16),
            2 => Layer::new(&points).line(0..4).spots(4..16),
            _ => Layer::new(&points)
                .spots(0..16)
                .edges(&walls)
                .seeds(&[[0.25, 0.125]], &[]),
        };
        let mesh = build(&layer);
        let all = [&points[..], &mesh.added].concat();
        let edges: Vec<_> = mesh
            .constraints
            .iter()
            .map(|constraint| constraint.ends)
            .collect();
        let judge = |cells: &[[u32; 3]], regions: &[u32]| {
            check(&all, cells, None, Cover::Outlined(regions, &edges))
        };
        let violation = judge(&mesh.cells, &mesh.regions).map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "seed {seed}");

        for at in 0..mesh.cells.len() {
            let mut cells = mesh.cells.clone();
            let mut regions = mesh.regions.clone();
            let [a, b, c] = cells.remove(at);
            regions.remove(at);

            // A triangle between three edges that other triangles have too leaves a valid hole.
            let is_kept = |[p, q]: [u32; 2]| {
                let is_edge = edges.contains(&[p, q]) || edges.contains(&[q, p]);
                let has_both = |cell: &[u32; 3]| cell.contains(&p) && cell.contains(&q);
                is_edge && cells.iter().any(has_both)
            };
            let leaves_a_hole = [[a, b], [b, c], [c, a]].into_iter().all(is_kept);
            if !cells.is_empty() && !leaves_a_hole {
                assert!(judge(&cells, &regions).is_err(), "seed {seed}, cell {at}");
                removals += 1;
            }
        }
    }
    assert!(removals > 3000);
}
