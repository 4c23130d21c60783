//! Diagrams against the oracle and under isometries, and their polygons against probes.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use hyperbolic_voronoi::{End, Error, Hyperbolic, Model, Rect};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

use crate::hyperboloid::{self, Circle};
use crate::{MODELS, Point, scattered};

/// The diagram without its coordinates, in the oracle's form.
fn structure(model: Model, points: &[Point]) -> BTreeMap<[u32; 2], [Circle; 2]> {
    let diagram = Hyperbolic::new(model, points).unwrap();
    let mut circles = vec![Circle::new(); diagram.vertices().len()];
    let vertex = |end| {
        if let End::Vertex(vertex) = end {
            Some(vertex as usize)
        } else {
            None
        }
    };
    for edge in diagram.edges() {
        for vertex in edge.ends.into_iter().filter_map(vertex) {
            circles[vertex].extend(edge.sites);
        }
    }
    assert!(
        circles
            .iter()
            .zip(diagram.vertex_sites())
            .all(|(all, least)| all.iter().take(3).eq(&least))
    );
    assert_eq!(
        circles.iter().collect::<BTreeSet<_>>().len(),
        diagram.vertex_sites().len()
    );
    assert_eq!(
        diagram.triangles().len(),
        circles.iter().map(|circle| circle.len() - 2).sum()
    );
    let edges = diagram.edges().map(|edge| {
        let mut sites = edge.sites;
        let mut ends = edge
            .ends
            .map(|end| vertex(end).map(|v| circles[v].clone()).unwrap_or_default());
        sites.sort_unstable();
        ends.sort();
        (sites, ends)
    });
    edges.collect()
}

/// Small lattices, full of cocircular sites and horocycles. Some are inexact, and some hug the
/// boundary.
fn degenerate(model: Model, seed: u64) -> Vec<Point> {
    let random = &mut Random::new(seed);
    let step = if seed.is_multiple_of(3) { 0.2 } else { 0.25 };
    let n = random.below(12);
    let lattice = samples::lattice::<2>(random, n, 3).into_iter();
    let points = match model {
        Model::Disk if seed.is_multiple_of(5) => samples::circle(random, 2 * n),
        Model::Disk => lattice.map(|p| p.map(|x| x * step)).collect(),
        _ => scaled(
            &Vec::from_iter(lattice.map(|[x, y]| [x * step, (y + 4.0) * step])),
            EXPONENTS[seed as usize % 7],
        ),
    };
    points.into_iter().filter(|&p| model.contains(p)).collect()
}

#[test]
fn vertices_and_edges_are_the_oracles() {
    for model in MODELS {
        let mut crowded = 0;
        let mut whole = 0;
        let mut lost = 0;
        for seed in 0..350 {
            let points = degenerate(model, seed);
            let edges = structure(model, &points);
            assert_eq!(
                edges,
                hyperboloid::edges(model, &points),
                "{points:?} in {model}"
            );
            crowded += edges.values().filter(|ends| ends[1].len() > 3).count();
            whole += edges.values().filter(|ends| ends[1].is_empty()).count();
            lost += Hyperbolic::new(model, &points)
                .unwrap()
                .euclidean()
                .edges()
                .count()
                - edges.len();
        }
        assert!(
            crowded > 30 && whole > 30 && lost > 30,
            "{crowded} {whole} {lost} in {model}"
        );
    }
}

#[test]
fn a_horocycle_gives_no_vertex_and_a_hair_less_gives_one() {
    let cases = [
        (Model::HalfPlane, [[-1.0, 1.0], [1.0, 1.0], [0.0, 2.0f64]]),
        (Model::Disk, [[-0.5, -0.5], [0.5, -0.5], [0.0, 0.0]]),
    ];
    for (model, [a, b, [x, y]]) in cases {
        let count = |y| {
            Hyperbolic::new(model, &[a, b, [x, y]])
                .unwrap()
                .vertices()
                .len()
        };
        assert_eq!(
            [y.next_down(), y, y.next_up()].map(count),
            [0, 0, 1],
            "{model}"
        );
    }
}

#[test]
fn isometries_and_the_map_between_the_models_keep_the_structure() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let points = scattered(Model::HalfPlane, random, 60);
        // The Möbius map shift - scale / (z - pole).
        let [shift, scale, pole] = [(); 3].map(|()| 0.2 + 2.0 * random.unit());
        let moved = |&[x, y]: &Point| {
            let factor = scale / ((x - pole).powi(2) + y * y);
            [shift - factor * (x - pole), factor * y]
        };
        let moved = Vec::from_iter(points.iter().map(moved));
        let expected = structure(Model::HalfPlane, &points);
        assert_eq!(structure(Model::HalfPlane, &moved), expected, "seed {seed}");
        for points in [points, moved] {
            let image = points
                .iter()
                .map(|&p| Model::HalfPlane.convert(p, Model::Disk).unwrap());
            assert_eq!(
                structure(Model::Disk, &image.collect::<Vec<_>>()),
                expected,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_cell_is_a_chain_whose_corners_are_as_near_to_its_neighbours() {
    for (model, seed) in MODELS
        .into_iter()
        .flat_map(|model| (0..30).map(move |seed| (model, seed)))
    {
        let points = scattered(model, &mut Random::new(seed), 80);
        let diagram = Hyperbolic::new(model, &points).unwrap();
        for site in 0..80 {
            let cell = diagram.cell(site);
            for (edge, next) in cell.iter().zip(cell.iter().cycle().skip(1)) {
                let [a, b] = edge.sites.map(|i| points[i as usize]);
                match edge.ends[1] {
                    End::Ideal(end) => {
                        assert_eq!(end, model.bisector(a, b).unwrap().ends[1]);
                        assert!(matches!(
                            [next.ends[0], cell[0].ends[0]],
                            [End::Ideal(_), End::Ideal(_)]
                        ));
                    }
                    End::Vertex(vertex) => {
                        let [da, db] = [a, b].map(|p| {
                            model
                                .distance(p, diagram.vertices()[vertex as usize])
                                .unwrap()
                        });
                        assert!(
                            next.ends[0] == edge.ends[1] && (da - db).abs() < 1e-9,
                            "seed {seed}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_nearest_site_is_the_oracles() {
    for (model, seed) in MODELS
        .into_iter()
        .flat_map(|model| (0..140).map(move |seed| (model, seed)))
    {
        let random = &mut Random::new(seed);
        let wheel = |p: &Point| [p[0] / 4.0, p[1] / 4.0 + 0.5];
        let (points, probes) = match seed % 10 {
            0 => (
                samples::circle(random, 300)
                    .iter()
                    .chain([&[0.0; 2]])
                    .map(wheel)
                    .collect(),
                scattered(model, random, 20),
            ),
            _ => (degenerate(model, seed), degenerate(model, seed + 2100)),
        };
        let diagram = Hyperbolic::new(model, &points).unwrap();
        if seed % 4 < 2 {
            diagram.euclidean().empty_circles().prepare();
        }
        for p in probes {
            let found = diagram.nearest(p).unwrap();
            let all = hyperboloid::nearest(model, &points, p);
            assert!(
                found.map_or(all.is_empty(), |site| all.contains(&site)),
                "{p:?} among {points:?}"
            );
        }
    }
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

#[test]
fn probes_fall_in_the_polygon_of_their_nearest_site_and_the_polygons_tile() {
    let view = Rect::new([-3.0, 0.0], [3.0, 4.0]).unwrap();
    for (model, seed) in MODELS
        .into_iter()
        .flat_map(|model| (0..120).map(move |seed| (model, seed)))
    {
        let random = &mut Random::new(seed);
        let points = if seed % 2 == 0 {
            degenerate(model, 7 * seed)
        } else {
            scattered(model, random, seed as usize / 2)
        };
        let polygons = Hyperbolic::new(model, &points).unwrap().polygons(view);
        let areas = polygons.iter().map(|ring| {
            sides(ring)
                .map(|(p, q)| (p[0] * q[1] - p[1] * q[0]) / 2.0)
                .sum::<f64>()
        });
        let share =
            areas.map(f64::abs).sum::<f64>() / if model == Model::Disk { PI } else { 12.5 * PI };
        assert!(
            points.is_empty() || (0.999..=1.0).contains(&share),
            "{share} for {points:?}"
        );
        for z in scattered(model, random, 20.min(20 * points.len())) {
            let crosses = |(p, q): &(Point, Point)| {
                (p[1] > z[1]) != (q[1] > z[1])
                    && z[0] < p[0] + (z[1] - p[1]) / (q[1] - p[1]) * (q[0] - p[0])
            };
            let holders: Vec<_> = (0..)
                .zip(polygons.iter())
                .filter(|(_, ring)| sides(ring).filter(crosses).count() % 2 == 1)
                .collect();
            let found = holders[0].0;
            let best = hyperboloid::nearest(model, &points, z)[0];
            // Chords stand for arcs, so a probe that is all but on an edge may be on either side.
            let [far, near] =
                [found, best].map(|site| model.distance(z, points[site as usize]).unwrap());
            assert!(
                holders.len() == 1 && far - near < 0.01,
                "{z:?} among {points:?}"
            );
        }
    }
}

/// Checks that no two sides of a polygon cross, and that each polygon holds its site.
#[track_caller]
fn check_simple(model: Model, points: &[Point]) {
    let polygons = Hyperbolic::new(model, points)
        .unwrap()
        .polygons(Rect::around(points.to_vec()));
    let turn = |(p, q): (Point, Point), z| geom_predicates::orient2d([p, q, z]) as i32;
    let parts = |side, (p, q)| turn(side, p) * turn(side, q) < 0;
    for (ring, &z) in polygons.iter().zip(points) {
        assert!(
            sides(ring).all(|a| sides(ring).all(|b| !(parts(a, b) && parts(b, a)))),
            "{z:?} in {model}"
        );
        let passing = sides(ring).filter(|(p, q)| (p[1] > z[1]) != (q[1] > z[1]));
        let on_left: i32 = passing.map(|(p, q)| oracle::orientation(&[p, q, z])).sum();
        assert!(on_left > 0, "{z:?} in {model}");
    }
}

#[test]
fn sites_that_are_all_but_cocircular_have_simple_polygons() {
    let circle = (0..200).map(|i| <[_; 2]>::from((f64::from(i) * PI / 100.0).sin_cos()));
    let grid = (0..144).map(|i| [i % 12, i / 12].map(|k| f64::from(k) / 8.0));
    for shape in [
        Vec::from_iter(circle),
        grid.map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y])
            .collect(),
    ] {
        let points: Vec<_> = shape
            .iter()
            .map(|[x, y]| [0.2 * x, 0.2 * y + 0.3])
            .collect();
        for model in MODELS {
            check_simple(model, &points);
        }
    }
}

#[test]
fn a_site_near_the_rim_of_the_disk_is_in_its_polygon() {
    for n in [1, 2, 40] {
        let ring = (0..n).map(|i| <[_; 2]>::from((2.4 * f64::from(i) + 0.1).sin_cos()));
        check_simple(
            Model::Disk,
            &Vec::from_iter(ring.map(|p| p.map(|x| x * (1.0 - 1e-7)))),
        );
    }
}

#[test]
fn a_site_that_is_not_inside_is_named() {
    for (model, point) in [
        (Model::HalfPlane, [3.0, -0.0]),
        (Model::Disk, [0.0, 1.0]),
        (Model::Disk, [0.6, 0.8]),
    ] {
        let error = Hyperbolic::new(model, &[[0.0, 0.5], point]).unwrap_err();
        assert_eq!(
            error,
            Error::Outside {
                index: 1,
                point,
                model
            }
        );
        assert!(
            Hyperbolic::new(model, &[[0.0, 0.5]])
                .unwrap()
                .nearest(point)
                .is_err()
        );
        assert!(matches!(
            Hyperbolic::new(model, &[[f64::NAN, 0.5]]),
            Err(Error::Input(_))
        ));
    }
}
