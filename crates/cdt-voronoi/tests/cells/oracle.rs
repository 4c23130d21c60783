//! The brute-force oracle: at many places, each site is tried against each wall.

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh};
use cdt_voronoi::{Cells, Partition, Polygon};
use test_kit::vector::distance;
use test_kit::{Random, outlines};

pub(crate) type Point = [f64; 2];

/// Cells that have passed the check.
pub(crate) struct Checked {
    pub(crate) cells: Cells,
    /// At how many of the places that were tried a wall hides the nearest site.
    pub(crate) diverted: usize,
}

/// One polygon with lines in it, and its mesh.
pub(crate) struct Plan {
    rings: Vec<Vec<Point>>,
    lines: Vec<[Point; 2]>,
    pub(crate) points: Vec<Point>,
    pub(crate) mesh: LayerMesh,
}

impl Plan {
    pub(crate) fn new(rings: Vec<Vec<Point>>, lines: Vec<[Point; 2]>) -> Self {
        let points = [lines.concat(), rings.concat()].concat();
        let edges: Vec<_> = (0..lines.len() as u32)
            .map(|i| [2 * i, 2 * i + 1])
            .collect();
        let ranges = outlines::ranges(&rings, 2 * lines.len());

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

    /// Makes the cells, and checks that they have the area of the mesh, and that each of 300 random
    /// places is in the cell of the nearest site that it sees.
    #[track_caller]
    pub(crate) fn check(&self, sites: &[Point], has_walls: bool, seed: u64) -> Checked {
        let mut options = Partition::new();
        let mut walls = Vec::new();
        if has_walls {
            options = options.walls();
            walls.extend(sides(&self.rings));
            walls.extend(&self.lines);
        }
        let cells = options.cells(sites, &self.points, &self.mesh).unwrap();

        let triangles = self.triangles();
        let whole: f64 = triangles.iter().map(|&[a, b, c]| turn(a, b, c) / 2.0).sum();
        let parts = cells.of_sites.iter().flatten().chain(&cells.unseen);
        let covered: f64 = parts.map(area).sum();
        assert!((covered - whole).abs() <= 1e-7 * whole, "seed {seed}");

        let random = &mut Random::new(seed);
        let roomy = triangles.iter().filter(|&&[a, b, c]| turn(a, b, c) > 1e-6);
        let mut diverted = 0;
        for &triangle in roomy.cycle().take(300) {
            let p = place_in(triangle, random);
            let by_distance = nearest_first(sites, p);
            let is_seen = |&site: &usize| !walls.iter().any(|&wall| cross([p, sites[site]], wall));
            let owner = by_distance.iter().copied().find(is_seen);
            if owner != by_distance.first().copied() {
                diverted += 1;
            }

            let polygons = match owner {
                Some(site) => &cells.of_sites[site],
                None => &cells.unseen,
            };
            let is_held = polygons.iter().any(|polygon| holds(polygon, p));
            assert!(is_held, "seed {seed}: {p:?} is not with {owner:?}");
        }
        Checked { cells, diverted }
    }

    fn triangles(&self) -> Vec<[Point; 3]> {
        let points = [&self.points[..], &self.mesh.added].concat();
        let corners = |cell: &[u32; 3]| cell.map(|corner| points[corner as usize]);
        self.mesh.cells.iter().map(corners).collect()
    }
}

/// A random place in a triangle, clear of its sides.
fn place_in([a, b, c]: [Point; 3], random: &mut Random) -> Point {
    let weights = [(); 3].map(|()| random.unit() + 0.01);
    let total: f64 = weights.iter().sum();
    [0, 1].map(|k| a[k] + (weights[1] * (b[k] - a[k]) + weights[2] * (c[k] - a[k])) / total)
}

/// The indices of the sites, in order of their distance from `p`.
fn nearest_first(sites: &[Point], p: Point) -> Vec<usize> {
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|&a, &b| distance(sites[a], p).total_cmp(&distance(sites[b], p)));
    order
}

/// Twice the area of `abc`, positive if it is counterclockwise.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether two segments cross inside both.
fn cross([p, q]: [Point; 2], [u, v]: [Point; 2]) -> bool {
    turn(u, v, p) * turn(u, v, q) < 0.0 && turn(p, q, u) * turn(p, q, v) < 0.0
}

pub(crate) fn sides(rings: &[Vec<Point>]) -> impl Iterator<Item = [Point; 2]> {
    rings
        .iter()
        .flat_map(|ring| (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]))
}

/// Whether a ray from `p` to the right crosses an odd number of sides.
fn holds(rings: &[Vec<Point>], p: Point) -> bool {
    let crosses_ray = |&[a, b]: &[Point; 2]| {
        let straddles = (a[1] > p[1]) != (b[1] > p[1]);
        straddles && turn(a, b, p) * (b[1] - a[1]) > 0.0
    };
    sides(rings).filter(crosses_ray).count() % 2 == 1
}

pub(crate) fn area(polygon: &Polygon) -> f64 {
    sides(polygon)
        .map(|[a, b]| turn(polygon[0][0], a, b) / 2.0)
        .sum()
}
