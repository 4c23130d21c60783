//! The cells beside brute force: at many places, each site is tried against each wall.

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh};
use cdt_voronoi::{Cells, Partition, PartitionError, Polygon};
use simplex_mesh::{BuildError, Control};
use test_kit::{Random, outlines, samples};

type Point = [f64; 2];

fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn sides(rings: &[Vec<Point>]) -> impl Iterator<Item = [Point; 2]> {
    rings.iter().flat_map(|ring| {
        ring.iter()
            .zip(ring.iter().cycle().skip(1))
            .map(|(&a, &b)| [a, b])
    })
}

fn holds(rings: &[Vec<Point>], p: Point) -> bool {
    sides(rings)
        .filter(|&[a, b]| (a[1] > p[1]) != (b[1] > p[1]) && turn(a, b, p) * (b[1] - a[1]) > 0.0)
        .count()
        % 2
        == 1
}

fn area(polygon: &Polygon) -> f64 {
    sides(polygon)
        .map(|[a, b]| turn(polygon[0][0], a, b) / 2.0)
        .sum()
}

struct Plan {
    rings: Vec<Vec<Point>>,
    lines: Vec<[Point; 2]>,
    points: Vec<Point>,
    mesh: LayerMesh,
}

impl Plan {
    fn new(rings: Vec<Vec<Point>>, lines: Vec<[Point; 2]>) -> Self {
        let points = [lines.concat(), rings.concat()].concat();
        let edges: Vec<_> = (0..lines.len() as u32)
            .map(|i| [2 * i, 2 * i + 1])
            .collect();
        let mut ranges = Vec::new();
        let mut start = 2 * lines.len();
        for ring in &rings {
            ranges.push(start..start + ring.len());
            start += ring.len();
        }
        let layer = Layer::new(&points).polygon(ranges).edges(&edges);
        let mesh = Constrained::new()
            .crossings(Crossings::Split)
            .layer(&layer)
            .unwrap();
        Self {
            rings,
            lines,
            points,
            mesh,
        }
    }

    /// Checks the cells at random places, and returns how many of those do not go to the nearest
    /// site of all.
    #[track_caller]
    fn check(&self, sites: &[Point], has_walls: bool, seed: u64) -> (Cells, usize) {
        let options = if has_walls {
            Partition::new().walls()
        } else {
            Partition::new()
        };
        let cells = options.cells(sites, &self.points, &self.mesh).unwrap();
        let all = [&self.points[..], &self.mesh.added].concat();
        let triangles: Vec<_> = self
            .mesh
            .cells
            .iter()
            .map(|cell| cell.map(|corner| all[corner as usize]))
            .collect();
        let whole: f64 = triangles.iter().map(|&[a, b, c]| turn(a, b, c) / 2.0).sum();
        let parts: Vec<_> = cells
            .of_sites
            .iter()
            .flatten()
            .chain(&cells.unseen)
            .map(area)
            .collect();
        assert!(
            (parts.iter().sum::<f64>() - whole).abs() <= 1e-7 * whole,
            "seed {seed}"
        );

        let walls: Vec<_> = sides(&self.rings)
            .chain(self.lines.iter().copied())
            .filter(|_| has_walls)
            .collect();
        let random = &mut Random::new(seed);
        let mut diverted = 0;
        for &[a, b, c] in triangles
            .iter()
            .filter(|&&[a, b, c]| turn(a, b, c) > 1e-6)
            .cycle()
            .take(300)
        {
            let weights = [0; 3].map(|_| random.unit() + 0.01);
            let p = [0, 1].map(|k| {
                a[k] + (weights[1] * (b[k] - a[k]) + weights[2] * (c[k] - a[k]))
                    / weights.iter().sum::<f64>()
            });
            let crosses = |site: Point, [u, v]: [Point; 2]| {
                turn(u, v, p) * turn(u, v, site) < 0.0 && turn(p, site, u) * turn(p, site, v) < 0.0
            };
            let is_seen = |site: &usize| !walls.iter().any(|&wall| crosses(sites[*site], wall));
            let distance = |site: &usize| (sites[*site][0] - p[0]).hypot(sites[*site][1] - p[1]);
            let mut by_distance: Vec<usize> = (0..sites.len()).collect();
            by_distance.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            let nearest = by_distance.iter().copied().find(is_seen);
            diverted += usize::from(nearest != by_distance.first().copied());

            let polygons = nearest.map_or(&cells.unseen, |site| &cells.of_sites[site]);
            assert!(
                polygons.iter().any(|polygon| holds(polygon, p)),
                "seed {seed}: {p:?} is not with {nearest:?}"
            );
        }
        (cells, diverted)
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
        let lines = samples::uniform(random, 2 * (seed as usize % 7))
            .as_chunks()
            .0
            .to_vec();
        let sites = samples::uniform(random, [0, 1, 3, 12, 60][seed as usize % 5]);
        let plan = Plan::new(vec![ring], lines);
        let (cells, count) = plan.check(&sites, true, seed);
        diverted += count;
        unseen += cells.unseen.len();
        assert!(
            cells
                .of_sites
                .iter()
                .flatten()
                .all(|polygon| area(polygon) > 1e-11),
            "seed {seed}"
        );
        assert_eq!(plan.check(&sites, false, seed).1, 0);
    }
    assert!(diverted > 5000 && unseen > 100);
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
        let plan = Plan::new(
            vec![frame, points(3 * (seed as usize % 2))],
            points(2 * (seed as usize % 3)).as_chunks().0.to_vec(),
        );
        // Where a crossing has bent a wall, a site that was on it is just off it.
        if plan.mesh.added.is_empty() {
            let sites = points(1 + seed as usize % 14);
            for has_walls in [true, false] {
                let cells = plan.check(&sites, has_walls, seed).0;
                assert!(
                    cells
                        .of_sites
                        .iter()
                        .flatten()
                        .all(|polygon| area(polygon) > 1e-6),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn with_the_vertices_for_sites_it_is_the_dual_of_the_triangulation() {
    for seed in 0..6 {
        let random = &mut Random::new(seed);
        let rings =
            [outlines::comb, outlines::spiral, outlines::sieve][seed as usize % 3](random, 60);
        let plan = Plan::new(rings, Vec::new());
        let cells = plan.check(&plan.points, true, seed).0;
        assert!(cells.unseen.is_empty() && cells.of_sites.iter().all(|parts| parts.len() == 1));

        // Two cells share a border only if their sites share an edge.
        let borders = |site: usize| {
            sides(&cells.of_sites[site][0]).filter(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]) > 1e-9)
        };
        for (first, second) in
            (0..plan.points.len()).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            if borders(first).any(|[a, b]| borders(second).any(|other| other == [b, a])) {
                assert!(plan.mesh.cells.iter().any(|cell| {
                    [first, second]
                        .iter()
                        .all(|&site| cell.contains(&(site as u32)))
                }));
            }
        }
    }
}

#[test]
fn sites_are_found_from_afar_whether_they_are_few_or_many() {
    for (seed, (wall_count, site_count)) in (0..).zip([(300, 1), (300, 20), (8, 600)]) {
        let random = &mut Random::new(seed);
        // Short walls make triangles with long views, and the sites huddle in one corner.
        let shorten = |&[p, q]: &[Point; 2]| [p, [0, 1].map(|k| p[k] + 0.02 * (q[k] - p[k]))];
        let lines = samples::uniform(random, 2 * wall_count)
            .as_chunks()
            .0
            .iter()
            .map(shorten)
            .collect();
        let sites = samples::scaled(&samples::uniform(random, site_count), -2);
        assert!(
            Plan::new(vec![unit_square()], lines)
                .check(&sites, true, seed)
                .1
                > 0
        );
    }
}

#[test]
fn a_wall_casts_the_shadow_that_is_known() {
    let plan = Plan::new(vec![unit_square()], vec![[[0.5, 0.0], [0.5, 0.5]]]);
    let cells = plan
        .check(&[[0.0, 0.25], [0.0, 0.25], [7.0, 7.0]], true, 0)
        .0;
    assert_eq!(
        cells.of_sites.iter().map(Vec::len).collect::<Vec<_>>(),
        [1, 0, 0]
    );
    assert_eq!(cells.duplicates.len(), 1);
    let [shadow] = &cells.unseen[..] else {
        panic!("{cells:?}")
    };
    assert!(
        shadow[0].len() == 4 && (area(shadow) - 0.3125).abs() < 1e-14,
        "{shadow:?}"
    );
}

#[test]
fn scaling_by_a_power_of_two_scales_the_cells() {
    let cells = |exponent: i32| {
        let wall = samples::scaled(&[[0.5, 0.0], [0.5, 0.5]], exponent)
            .as_chunks()
            .0
            .to_vec();
        let plan = Plan::new(vec![samples::scaled(&unit_square(), exponent)], wall);
        let sites = samples::scaled(&[[0.125, 0.25], [0.75, 0.875]], exponent);
        let cells = Partition::new()
            .walls()
            .cells(&sites, &plan.points, &plan.mesh)
            .unwrap();
        let back = |polygon: &Polygon| {
            polygon
                .iter()
                .map(|ring| samples::scaled(ring, -exponent))
                .collect()
        };
        cells
            .of_sites
            .concat()
            .iter()
            .map(|polygon| area(&back(polygon)))
            .collect::<Vec<_>>()
    };
    for exponent in [-900, 1022] {
        assert_eq!(cells(exponent), cells(0));
    }
}

#[test]
fn bad_sites_and_limits_are_errors() {
    let plan = Plan::new(vec![unit_square()], Vec::new());
    let cells =
        |options: Partition, sites: &[Point]| options.cells(sites, &plan.points, &plan.mesh);
    assert!(matches!(
        cells(Partition::new(), &[[f64::NAN, 0.0]]),
        Err(PartitionError::Build(BuildError::Input(_)))
    ));
    let limited = Partition::new()
        .walls()
        .control(Control::new().max_cells(3));
    assert_eq!(
        cells(limited, &unit_square()),
        Err(BuildError::TooManyCells { limit: 3 }.into())
    );
    let vast = Plan::new(
        vec![vec![[-1e308, 0.0], [1e308, 0.0], [0.0, 1.0]]],
        Vec::new(),
    );
    assert_eq!(
        Partition::new().cells(&[], &vast.points, &vast.mesh),
        Err(PartitionError::TooWide)
    );
    assert_eq!(
        Partition::new().cells(&[], &plan.points[1..], &plan.mesh),
        Err(PartitionError::Mismatch)
    );
}
