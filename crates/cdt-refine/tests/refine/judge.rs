//! The one checker, and the shapes that it is given.

use std::collections::HashMap;

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh, RIM};
use cdt_refine::{Refined, Refinement};
use simplex_mesh::{Control, Cover};

pub(crate) type Point = [f64; 2];

/// A coarse mesh and its refinement.
pub(crate) struct Case {
    /// The given points, and all that were added.
    pub(crate) points: Vec<Point>,
    pub(crate) coarse: LayerMesh,
    pub(crate) fine: Refined,
}

/// One polygon with these `rings`, and the `lines` in it.
pub(crate) fn coarse(rings: &[Vec<Point>], lines: &[[Point; 2]]) -> (Vec<Point>, LayerMesh) {
    let points = [rings.concat(), lines.concat()].concat();
    let mut end = 0;
    let mut next = |length: usize| {
        end += length;
        end - length..end
    };
    let mut layer = Layer::new(&points);
    if !rings.is_empty() {
        layer = layer.polygon(
            rings
                .iter()
                .map(|ring| next(ring.len()))
                .collect::<Vec<_>>(),
        );
    }
    for _ in lines {
        layer = layer.line(next(2));
    }
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&layer)
        .unwrap();
    (points, mesh)
}

pub(crate) fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> Vec<Point> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub(crate) fn area([a, b, c]: [Point; 3]) -> f64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
}

/// The angle at `b`, in degrees.
pub(crate) fn angle([a, b, c]: [Point; 3]) -> f64 {
    let direction = |to: Point| (to[1] - b[1]).atan2(to[0] - b[0]).to_degrees();
    let turn = (direction(a) - direction(c)).abs();
    turn.min(360.0 - turn)
}

pub(crate) fn angles([a, b, c]: [Point; 3]) -> [f64; 3] {
    [[c, a, b], [a, b, c], [b, c, a]].map(angle)
}

pub(crate) fn least_angle(triangle: [Point; 3]) -> f64 {
    angles(triangle).into_iter().fold(180.0, f64::min)
}

impl Case {
    /// Refines, and checks all that holds whatever the bounds are. A refinement that runs away
    /// fails by its limit.
    #[track_caller]
    pub(crate) fn new((given, coarse): (Vec<Point>, LayerMesh), options: Refinement) -> Self {
        let options = options.control(Control::new().max_cells(400_000));
        let fine = options
            .refine(&given, &coarse)
            .unwrap_or_else(|error| panic!("{error}: {given:?}"));
        let case = Self {
            points: [&given[..], &fine.mesh.added].concat(),
            coarse,
            fine,
        };
        let mesh = &case.fine.mesh;
        let edges: Vec<_> = mesh.constraints.iter().map(|edge| edge.ends).collect();
        let cover = Cover::Outlined(&mesh.regions, &edges);
        let verdict = simplex_mesh::check(&case.points, &mesh.cells, Some(&mesh.neighbours), cover);
        assert_eq!(
            verdict.map(|verdict| verdict.violation),
            Ok(None),
            "{given:?}"
        );
        assert!(mesh.regions.is_sorted() && mesh.added.starts_with(&case.coarse.added));
        case.check_pieces();

        for (cell, triangle) in (0..).zip(case.triangles()) {
            let is_listed = case.fine.poor.binary_search(&cell).is_ok();
            assert!(
                is_listed || least_angle(triangle) > case.fine.angle - 1e-6,
                "{triangle:?} of {given:?}"
            );
        }
        case
    }

    /// The pieces of each input edge lie on it, and are together as long as they were.
    #[track_caller]
    fn check_pieces(&self) {
        let mut lengths: HashMap<[u32; 2], f64> = HashMap::new();
        for edge in &self.coarse.constraints {
            *lengths.entry(edge.source).or_default() += self.length(edge.ends);
        }
        let rounding = |ends: [Point; 2]| {
            let magnitudes = ends.as_flattened().iter().map(|x| x.abs());
            magnitudes.fold(0.0, f64::max) * f64::EPSILON
        };
        let mut counts: HashMap<[u32; 2], f64> = HashMap::new();
        for edge in &self.fine.mesh.constraints {
            let [a, b] = edge.source.map(|end| self.points[end as usize]);
            let unit = [0, 1].map(|k| (b[k] - a[k]) / distance(a, b));
            for p in edge.ends.map(|end| self.points[end as usize]) {
                let offset = unit[0] * (p[1] - a[1]) - unit[1] * (p[0] - a[0]);
                assert!(
                    offset.abs() <= 32.0 * rounding([a, b]),
                    "{p:?} is off {a:?} {b:?}"
                );
            }
            if let Some(length) = lengths.get_mut(&edge.source) {
                *length -= self.length(edge.ends);
                *counts.entry(edge.source).or_default() += 1.0;
            }
        }
        for (source, rest) in lengths {
            let slack =
                8.0 * counts[&source] * rounding(source.map(|end| self.points[end as usize]));
            assert!(
                rest.abs() <= slack,
                "{source:?} has changed its length by {rest}"
            );
        }
    }

    pub(crate) fn length(&self, [a, b]: [u32; 2]) -> f64 {
        distance(self.points[a as usize], self.points[b as usize])
    }

    pub(crate) fn triangle(&self, cell: u32) -> [Point; 3] {
        self.fine.mesh.cells[cell as usize].map(|corner| self.points[corner as usize])
    }

    pub(crate) fn triangles(&self) -> impl Iterator<Item = [Point; 3]> {
        (0..self.fine.mesh.cells.len() as u32).map(|cell| self.triangle(cell))
    }

    pub(crate) fn rim_count(&self) -> usize {
        self.fine
            .mesh
            .neighbours
            .as_flattened()
            .iter()
            .filter(|&&cell| cell == RIM)
            .count()
    }

    /// The input edges that `point` is on.
    fn edges_at(&self, point: u32) -> Vec<[Point; 2]> {
        let pieces = self
            .fine
            .mesh
            .constraints
            .iter()
            .filter(|edge| edge.ends.contains(&point));
        pieces
            .map(|edge| edge.source.map(|end| self.points[end as usize]))
            .collect()
    }

    /// Whether two corners of `cell` are on input edges whose directions differ by less than so
    /// many `degrees`.
    pub(crate) fn spans_small_angle(&self, cell: u32, degrees: f64) -> bool {
        let [a, b, c] = self.fine.mesh.cells[cell as usize].map(|corner| self.edges_at(corner));
        let is_small = |first: &[Point; 2], second: &[Point; 2]| {
            let [u, v] = [first, second].map(|[from, to]| [to[0] - from[0], to[1] - from[1]]);
            let turn = angle([u, [0.0; 2], v]);
            first != second && turn.min(180.0 - turn) < degrees
        };
        [(&a, &b), (&b, &c), (&c, &a)].iter().any(|(p, q)| {
            p.iter()
                .any(|first| q.iter().any(|second| is_small(first, second)))
        })
    }
}
