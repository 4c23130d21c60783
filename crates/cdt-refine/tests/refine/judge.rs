//! The one checker, and the shapes that it is given.

use std::collections::HashMap;

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh, RIM};
use cdt_refine::{Refined, Refinement};
use simplex_mesh::{Control, Cover};
use test_kit::vector::distance;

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
    let mut next_range = |length: usize| {
        let start = end;
        end += length;
        start..end
    };

    let mut layer = Layer::new(&points);
    if !rings.is_empty() {
        let ranges: Vec<_> = rings.iter().map(|ring| next_range(ring.len())).collect();
        layer = layer.polygon(ranges);
    }
    for _ in lines {
        layer = layer.line(next_range(2));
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

/// The scale of a rounding error in the coordinates of a segment.
fn rounding(ends: [Point; 2]) -> f64 {
    let magnitudes = ends.as_flattened().iter().map(|x| x.abs());
    magnitudes.fold(0.0, f64::max) * f64::EPSILON
}

/// The angle between the lines through two segments, from 0 to 90 degrees.
fn angle_between(first: [Point; 2], second: [Point; 2]) -> f64 {
    let [u, v] = [first, second].map(|[from, to]| [to[0] - from[0], to[1] - from[1]]);
    let turn = angle([u, [0.0; 2], v]);
    turn.min(180.0 - turn)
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

        case.check_mesh(&given);
        case.check_pieces_lie_on_their_edges();
        case.check_pieces_add_up();
        case.check_poor_triangles_are_listed(&given);
        case
    }

    /// The mesh is constrained Delaunay, is sorted by region, and keeps the coarse mesh's points.
    #[track_caller]
    fn check_mesh(&self, given: &[Point]) {
        let mesh = &self.fine.mesh;
        let edges: Vec<_> = mesh.constraints.iter().map(|edge| edge.ends).collect();
        let cover = Cover::Outlined(&mesh.regions, &edges);
        let verdict = simplex_mesh::check(&self.points, &mesh.cells, Some(&mesh.neighbours), cover);
        let violation = verdict.map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "{given:?}");

        assert!(mesh.regions.is_sorted());
        assert!(mesh.added.starts_with(&self.coarse.added));
    }

    /// The pieces of each input edge lie on it, up to rounding.
    #[track_caller]
    fn check_pieces_lie_on_their_edges(&self) {
        for piece in &self.fine.mesh.constraints {
            let [a, b] = self.segment(piece.source);
            let unit = [0, 1].map(|k| (b[k] - a[k]) / distance(a, b));
            let slack = 32.0 * rounding([a, b]);
            for p in self.segment(piece.ends) {
                let offset = unit[0] * (p[1] - a[1]) - unit[1] * (p[0] - a[0]);
                assert!(offset.abs() <= slack, "{p:?} is off {a:?} {b:?}");
            }
        }
    }

    /// The pieces of each input edge are together as long as they were in the coarse mesh.
    #[track_caller]
    fn check_pieces_add_up(&self) {
        let mut rests: HashMap<[u32; 2], f64> = HashMap::new();
        for piece in &self.coarse.constraints {
            *rests.entry(piece.source).or_default() += self.length(piece.ends);
        }

        let mut counts: HashMap<[u32; 2], f64> = HashMap::new();
        for piece in &self.fine.mesh.constraints {
            if let Some(rest) = rests.get_mut(&piece.source) {
                *rest -= self.length(piece.ends);
                *counts.entry(piece.source).or_default() += 1.0;
            }
        }

        for (source, rest) in rests {
            let slack = 8.0 * counts[&source] * rounding(self.segment(source));
            assert!(
                rest.abs() <= slack,
                "{source:?} has changed its length by {rest}"
            );
        }
    }

    #[track_caller]
    fn check_poor_triangles_are_listed(&self, given: &[Point]) {
        for (cell, triangle) in (0..).zip(self.triangles()) {
            let is_listed = self.fine.poor.binary_search(&cell).is_ok();
            let is_good = least_angle(triangle) > self.fine.angle - 1e-6;
            assert!(is_listed || is_good, "{triangle:?} of {given:?}");
        }
    }

    fn segment(&self, ends: [u32; 2]) -> [Point; 2] {
        ends.map(|end| self.points[end as usize])
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.fine.mesh.cells.len()
    }

    /// Whether no triangle has an area above `most`.
    pub(crate) fn areas_are_at_most(&self, most: f64) -> bool {
        self.triangles().all(|triangle| area(triangle) <= most)
    }

    pub(crate) fn length(&self, [a, b]: [u32; 2]) -> f64 {
        distance(self.points[a as usize], self.points[b as usize])
    }

    pub(crate) fn triangle(&self, cell: u32) -> [Point; 3] {
        self.fine.mesh.cells[cell as usize].map(|corner| self.points[corner as usize])
    }

    pub(crate) fn triangles(&self) -> impl Iterator<Item = [Point; 3]> {
        (0..self.cell_count() as u32).map(|cell| self.triangle(cell))
    }

    pub(crate) fn rim_count(&self) -> usize {
        let neighbours = self.fine.mesh.neighbours.as_flattened();
        neighbours.iter().filter(|&&cell| cell == RIM).count()
    }

    /// The input edges that `point` is on.
    fn edges_at(&self, point: u32) -> Vec<[Point; 2]> {
        let pieces = self.fine.mesh.constraints.iter();
        let at_point = pieces.filter(|piece| piece.ends.contains(&point));
        at_point.map(|piece| self.segment(piece.source)).collect()
    }

    /// Whether two corners of `cell` are on input edges whose directions differ by less than
    /// `degrees`.
    pub(crate) fn spans_small_angle(&self, cell: u32, degrees: f64) -> bool {
        let [a, b, c] = self.fine.mesh.cells[cell as usize].map(|corner| self.edges_at(corner));
        for (these, those) in [(&a, &b), (&b, &c), (&c, &a)] {
            for &first in these {
                for &second in those {
                    if first != second && angle_between(first, second) < degrees {
                        return true;
                    }
                }
            }
        }
        false
    }
}
