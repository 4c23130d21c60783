//! Diagrams against the oracle and under isometries.

use std::collections::{BTreeMap, BTreeSet};

use hyperbolic_voronoi::{End, Error, Hyperbolic, Model};
use test_kit::{Random, samples};

use crate::hyperboloid::{self, Circle};
use crate::{MODELS, Point, degenerate, models_and_seeds, scattered};

/// The diagram without its coordinates, in the oracle's form.
fn structure(model: Model, points: &[Point]) -> BTreeMap<[u32; 2], [Circle; 2]> {
    let diagram = Hyperbolic::new(model, points).unwrap();
    let circles = circles(&diagram);
    check_circles(&diagram, &circles);

    let mut edges = BTreeMap::new();
    for edge in diagram.edges() {
        let mut sites = edge.sites;
        let mut ends = edge.ends.map(|end| match end {
            End::Vertex(vertex) => circles[vertex as usize].clone(),
            End::Ideal(_) => Circle::new(),
        });
        sites.sort_unstable();
        ends.sort();
        edges.insert(sites, ends);
    }
    edges
}

/// For each vertex, the sites of the edges that end there.
fn circles(diagram: &Hyperbolic) -> Vec<Circle> {
    let mut circles = vec![Circle::new(); diagram.vertices().len()];
    for edge in diagram.edges() {
        for end in edge.ends {
            if let End::Vertex(vertex) = end {
                circles[vertex as usize].extend(edge.sites);
            }
        }
    }
    circles
}

/// Checks that the circles are distinct, and agree with the vertices' sites and the triangles.
fn check_circles(diagram: &Hyperbolic, circles: &[Circle]) {
    let vertex_sites = diagram.vertex_sites();
    for (circle, least) in circles.iter().zip(&vertex_sites) {
        assert!(circle.iter().take(3).eq(least));
    }

    let distinct: BTreeSet<_> = circles.iter().collect();
    assert_eq!(distinct.len(), vertex_sites.len());

    // A polygon of n corners has n - 2 triangles.
    let triangles: usize = circles.iter().map(|circle| circle.len() - 2).sum();
    assert_eq!(diagram.triangles().len(), triangles);
}

#[test]
fn vertices_and_edges_are_the_oracles() {
    for model in MODELS {
        // Edges that end at a circle of over three sites, edges that are whole geodesics, and
        // Euclidean edges that the hyperbolic diagram lacks.
        let mut crowded = 0;
        let mut whole = 0;
        let mut lost = 0;
        for seed in 0..350 {
            let points = degenerate(model, seed);
            let edges = structure(model, &points);
            let expected = hyperboloid::edges(model, &points);
            assert_eq!(edges, expected, "{points:?} in {model}");

            crowded += edges.values().filter(|ends| ends[1].len() > 3).count();
            whole += edges.values().filter(|ends| ends[1].is_empty()).count();
            let diagram = Hyperbolic::new(model, &points).unwrap();
            lost += diagram.euclidean().edges().count() - edges.len();
        }
        assert!(crowded > 30, "{crowded} in {model}");
        assert!(whole > 30, "{whole} in {model}");
        assert!(lost > 30, "{lost} in {model}");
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
            let diagram = Hyperbolic::new(model, &[a, b, [x, y]]).unwrap();
            diagram.vertices().len()
        };
        let counts = [y.next_down(), y, y.next_up()].map(count);
        assert_eq!(counts, [0, 0, 1], "{model}");
    }
}

#[test]
fn isometries_and_the_map_between_the_models_keep_the_structure() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let points = scattered(Model::HalfPlane, random, 60);

        // The Möbius map shift - scale / (z - pole).
        let [shift, scale, pole] = [(); 3].map(|()| 0.2 + 2.0 * random.unit());
        let moebius = |&[x, y]: &Point| {
            let factor = scale / ((x - pole).powi(2) + y * y);
            [shift - factor * (x - pole), factor * y]
        };
        let moved: Vec<_> = points.iter().map(moebius).collect();
        let expected = structure(Model::HalfPlane, &points);
        assert_eq!(structure(Model::HalfPlane, &moved), expected, "seed {seed}");

        let to_disk = |&p: &Point| Model::HalfPlane.convert(p, Model::Disk).unwrap();
        for points in [points, moved] {
            let image: Vec<_> = points.iter().map(to_disk).collect();
            assert_eq!(structure(Model::Disk, &image), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_cell_is_a_chain_whose_corners_are_as_near_to_its_neighbours() {
    for (model, seed) in models_and_seeds(30) {
        let points = scattered(model, &mut Random::new(seed), 80);
        let diagram = Hyperbolic::new(model, &points).unwrap();
        for site in 0..80 {
            let cell = diagram.cell(site);
            for (edge, next) in cell.iter().zip(cell.iter().cycle().skip(1)) {
                let [a, b] = edge.sites.map(|i| points[i as usize]);
                match edge.ends[1] {
                    End::Ideal(end) => {
                        assert_eq!(end, model.bisector(a, b).unwrap().ends[1]);
                        assert!(matches!(next.ends[0], End::Ideal(_)));
                        assert!(matches!(cell[0].ends[0], End::Ideal(_)));
                    }
                    End::Vertex(vertex) => {
                        assert!(next.ends[0] == edge.ends[1], "seed {seed}");
                        let corner = diagram.vertices()[vertex as usize];
                        let [to_a, to_b] = [a, b].map(|p| model.distance(p, corner).unwrap());
                        assert!((to_a - to_b).abs() < 1e-9, "seed {seed}");
                    }
                }
            }
        }
    }
}

/// Many points near a circle that is inside both models, and its centre.
fn wheel(random: &mut Random) -> Vec<Point> {
    let mut points = samples::circle(random, 300);
    points.push([0.0; 2]);
    points
        .iter()
        .map(|[x, y]| [x / 4.0, y / 4.0 + 0.5])
        .collect()
}

#[test]
fn the_nearest_site_is_the_oracles() {
    for (model, seed) in models_and_seeds(140) {
        let random = &mut Random::new(seed);
        let (points, probes) = if seed % 10 == 0 {
            (wheel(random), scattered(model, random, 20))
        } else {
            (degenerate(model, seed), degenerate(model, seed + 2100))
        };
        let diagram = Hyperbolic::new(model, &points).unwrap();
        if seed % 4 < 2 {
            diagram.euclidean().empty_circles().prepare();
        }

        for p in probes {
            let expected = hyperboloid::nearest(model, &points, p);
            match diagram.nearest(p).unwrap() {
                Some(site) => assert!(expected.contains(&site), "{p:?} among {points:?}"),
                None => assert!(expected.is_empty(), "{p:?} among {points:?}"),
            }
        }
    }
}

#[test]
fn a_site_that_is_not_inside_is_named() {
    let inside = [0.0, 0.5];
    let cases = [
        (Model::HalfPlane, [3.0, -0.0]),
        (Model::Disk, [0.0, 1.0]),
        (Model::Disk, [0.6, 0.8]),
    ];
    for (model, point) in cases {
        let error = Hyperbolic::new(model, &[inside, point]).unwrap_err();
        let expected = Error::Outside {
            index: 1,
            point,
            model,
        };
        assert_eq!(error, expected);

        let diagram = Hyperbolic::new(model, &[inside]).unwrap();
        assert!(diagram.nearest(point).is_err());

        let not_finite = Hyperbolic::new(model, &[[f64::NAN, 0.5]]);
        assert!(matches!(not_finite, Err(Error::Input(_))));
    }
}
