//! Thinning and trimming.

use cdt_hier::Layer;
use terrain_model::Terrain;

use crate::ground::{build, height_at, rough_ground, triangles, twice_area};

#[test]
fn thinning_keeps_the_area_the_breaklines_and_every_point_within_the_tolerance() {
    let mut thinned = 0;
    for seed in 0..150 {
        let points = rough_ground(seed);
        let breaklines: &[[u32; 2]] = if seed % 4 < 2 {
            &[]
        } else {
            &[[3, 70], [20, 50]]
        };
        let layer = || Layer::new(&points).edges(breaklines);
        let trimming = if seed % 5 < 2 {
            Terrain::new().max_edge(2.1)
        } else {
            Terrain::new()
        };
        let tolerance = [0.0, 0.5, 1.0, 2.0, f64::INFINITY, 1.5, 1.0][seed as usize % 7];
        let whole = build(trimming.clone(), &points, layer());
        let tin = build(trimming.tolerance(tolerance), &points, layer());

        let area = |tin| triangles(tin).map(twice_area).sum::<f64>();
        assert!((area(&tin) - area(&whole)).abs() < 1e-9, "seed {seed}");
        assert_eq!(tin.breaklines.len(), whole.breaklines.len());
        for (point, &source) in tin.points.iter().zip(&tin.sources) {
            if let Some(given) = points.get(source as usize) {
                assert_eq!(given, point, "seed {seed}");
            }
        }

        let mut errors = Vec::new();
        for &[x, y, z] in &whole.points {
            if !tin.points.contains(&[x, y, z]) {
                errors.push((height_at(&tin, [x, y]).unwrap() - z).abs());
            }
        }
        let worst = errors.iter().copied().fold(0.0, f64::max);
        let reported = tin.error;
        assert!(reported <= tolerance, "seed {seed}: {reported}");
        assert!(
            (worst - reported).abs() < 1e-9,
            "seed {seed}: {worst}, {reported}"
        );
        assert_eq!(errors.len(), tin.thinned);
        thinned += tin.thinned;
    }
    assert!(thinned > 5000, "{thinned}");
}

#[test]
fn long_triangles_go_from_the_rim_and_from_voids() {
    let grid = (0..100).map(|at| [f64::from(at % 10), f64::from(at / 10), 1.0]);
    let is_in_void = |p: &[f64; 3]| (3.0..7.0).contains(&p[0]) && (3.0..7.0).contains(&p[1]);
    let mut points: Vec<_> = grid.filter(|p| !is_in_void(p)).collect();
    let outlier = [40.0, 4.0, 1.0];
    points.push(outlier);

    let tin = build(Terrain::new().max_edge(1.5), &points, Layer::new(&points));
    assert_eq!(tin.points, points[..84]);

    // The grid is 9 by 9. The void is 5 by 5, less a triangle in each of its corners.
    let area = triangles(&tin).map(twice_area).sum::<f64>() / 2.0;
    assert_eq!(area, 81.0 - 23.0);
}
