//! The polygons of cells: they tile the model, hold the right points and do not cross themselves.

use std::f64::consts::PI;

use hyperbolic_voronoi::{Hyperbolic, Model, Rect};
use test_kit::{Random, oracle};

use crate::{MODELS, Point, degenerate, hyperboloid, models_and_seeds, on_unit_circle, scattered};

type Side = (Point, Point);

fn sides(ring: &[Point]) -> impl Iterator<Item = Side> {
    let starts = ring.iter().copied();
    let ends = ring.iter().copied().cycle().skip(1);
    starts.zip(ends)
}

/// The sides that have one end above `z` and one not.
fn sides_level_with(ring: &[Point], z: Point) -> impl Iterator<Item = Side> {
    sides(ring).filter(move |(p, q)| (p[1] > z[1]) != (q[1] > z[1]))
}

fn area(ring: &[Point]) -> f64 {
    let triangles = sides(ring).map(|(p, q)| (p[0] * q[1] - p[1] * q[0]) / 2.0);
    triangles.sum::<f64>().abs()
}

/// Whether a ray from `z` to the right crosses `ring` an odd number of times.
fn holds(ring: &[Point], z: Point) -> bool {
    let crossing_x = |(p, q): Side| p[0] + (z[1] - p[1]) / (q[1] - p[1]) * (q[0] - p[0]);
    let crossed = sides_level_with(ring, z).filter(|&side| z[0] < crossing_x(side));
    crossed.count() % 2 == 1
}

#[test]
fn probes_fall_in_the_polygon_of_their_nearest_site_and_the_polygons_tile() {
    let view = Rect::new([-3.0, 0.0], [3.0, 4.0]).unwrap();
    for (model, seed) in models_and_seeds(120) {
        let random = &mut Random::new(seed);
        let points = if seed % 2 == 0 {
            degenerate(model, 7 * seed)
        } else {
            scattered(model, random, seed as usize / 2)
        };
        let polygons = Hyperbolic::new(model, &points).unwrap().polygons(view);
        if points.is_empty() {
            continue;
        }

        // The half-plane is cut off at the half disk that holds the view, whose radius is 5.
        let whole_area = if model == Model::Disk { PI } else { 12.5 * PI };
        let share = polygons.iter().map(area).sum::<f64>() / whole_area;
        assert!((0.999..=1.0).contains(&share), "{share} for {points:?}");

        for z in scattered(model, random, 20) {
            let holders: Vec<_> = (0..)
                .zip(polygons.iter())
                .filter(|(_, ring)| holds(ring, z))
                .collect();
            assert_eq!(holders.len(), 1, "{z:?} among {points:?}");

            // Chords stand for arcs, so a probe that is all but on an edge may be on either side.
            let (found, _) = holders[0];
            let best = hyperboloid::nearest(model, &points, z)[0];
            let distance = |site: u32| model.distance(z, points[site as usize]).unwrap();
            let excess = distance(found) - distance(best);
            assert!(excess < 0.01, "{z:?} among {points:?}");
        }
    }
}

/// Whether each side has its ends strictly on opposite sides of the other's line.
fn cross(a: Side, b: Side) -> bool {
    let turn = |(p, q): Side, z| geom_predicates::orient2d([p, q, z]) as i32;
    let separates = |side, (p, q)| turn(side, p) * turn(side, q) < 0;
    separates(a, b) && separates(b, a)
}

/// Checks that no two sides of a polygon cross, and that each polygon holds its site.
#[track_caller]
fn check_simple(model: Model, points: &[Point]) {
    let view = Rect::around(points.to_vec());
    let polygons = Hyperbolic::new(model, points).unwrap().polygons(view);
    for (ring, &z) in polygons.iter().zip(points) {
        for a in sides(ring) {
            assert!(!sides(ring).any(|b| cross(a, b)), "{z:?} in {model}");
        }

        // The sum is twice the number of times that the ring winds around the site.
        let turns = sides_level_with(ring, z).map(|(p, q)| oracle::orientation(&[p, q, z]));
        assert!(turns.sum::<i32>() > 0, "{z:?} in {model}");
    }
}

#[test]
fn sites_that_are_all_but_cocircular_have_simple_polygons() {
    let circle = (0..200).map(|i| on_unit_circle(f64::from(i) * PI / 100.0));
    let grid = (0..144).map(|i| [i % 12, i / 12].map(|k| f64::from(k) / 8.0));
    let turned_grid = grid.map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]);
    let shapes: [Vec<Point>; 2] = [circle.collect(), turned_grid.collect()];

    let into_both_models = |[x, y]: Point| [0.2 * x, 0.2 * y + 0.3];
    for shape in shapes {
        let points: Vec<_> = shape.into_iter().map(into_both_models).collect();
        for model in MODELS {
            check_simple(model, &points);
        }
    }
}

#[test]
fn a_site_near_the_rim_of_the_disk_is_in_its_polygon() {
    for n in [1, 2, 40] {
        let on_rim = (0..n).map(|i| on_unit_circle(2.4 * f64::from(i) + 0.1));
        let points: Vec<_> = on_rim.map(|p| p.map(|x| x * (1.0 - 1e-7))).collect();
        check_simple(Model::Disk, &points);
    }
}
