//! A triangulation that is only read, in the least memory that still lets a walk turn around a
//! vertex in one step.
//!
//! Half-edge 4 t + i runs from corner i of triangle t to the next corner. It stores where it ends
//! and the half-edge to its left. Its twin is the half-edge to the left of its successor, so that
//! needs no memory. This takes 24 bytes a triangle where the planar map takes 52, and the edges
//! need no numbering.
//!
//! ```text
//!            c
//!          ^   \
//!    left /     \ next
//!        /       v
//!       a ------> b
//!           edge
//! ```
//!
//! Each half-edge of the outer face has a row of its own after the triangles, in which it is the
//! first of three.

use std::hint::select_unpredictable;
use std::iter::successors;

use bowyer_watson::{Complex, GHOST};
use circle_space::Triangulated;
use geom_predicates::{Axis, Point3};
use planar_map::{FaceId, HalfEdge, VertexId};
use simplex_mesh::{BuildError, Control};
use site_order::{Duplicate, Sites};

use crate::build::{along_line, insert_sites};
use crate::empty_circles::turning_sites;
use crate::tilted;

/// Marks a vertex without edges.
const ISOLATED: u32 = u32::MAX;

/// The head of a half-edge, and the next half-edge counterclockwise out of its origin.
///
/// Plain numbers, so that a new array is zeroed memory.
type Entry = [u32; 2];
const HEAD: usize = 0;
const LEFT: usize = 1;

/// The Delaunay triangles of points in a plane of space.
///
/// Vertices and faces are numbered as by [`triangulate_tilted`](crate::triangulate_tilted), and
/// half-edges are not.
#[derive(Debug)]
pub struct Triangles {
    points: Vec<Point3>,
    indices: Vec<u32>,
    duplicates: Vec<Duplicate>,
    axis: Axis,
    rows: Vec<[Entry; 3]>,
    /// How many of the rows are triangles.
    count: usize,
    outgoing: Vec<u32>,
    work: u64,
}

impl Triangles {
    /// Triangulates the `members` of `points`, on the terms of
    /// [`triangulate_tilted`](crate::triangulate_tilted).
    pub fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self {
        let built = tilted::with_sites(points, members, axis, |sites| {
            Self::of_sites(points, sites, axis)
        });
        built.unwrap_or_else(|error| panic!("{error}"))
    }

    fn of_sites(input: &[Point3], sites: Sites, axis: Axis) -> Result<Self, BuildError> {
        let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
        let mut triangles = Self {
            outgoing: vec![ISOLATED; points.len()],
            points,
            indices: sites.order,
            duplicates: sites.duplicates,
            axis,
            rows: Vec::new(),
            count: 0,
            work: 0,
        };
        match insert_sites(
            triangles.points.len(),
            |i| triangles.points[i],
            axis,
            &Control::new(),
        )? {
            Some(complex) => triangles.load(&complex),
            None => triangles.load_line(),
        }
        Ok(triangles)
    }

    /// Copies the cells of `complex` in the order of their least corners, so that near triangles
    /// get near numbers.
    fn load(&mut self, complex: &Complex) {
        let vertices = self.points.len();
        // The ghost's cells come after the triangles, and the dead ones last.
        let key = |cell: usize| {
            let [a, b, c, _] = complex.corners[cell];
            let least = a.min(b).min(c).wrapping_sub(1).min(vertices as u32) as usize;
            if complex.dead[cell] {
                vertices + 1
            } else {
                least
            }
        };
        let mut ends = vec![0; vertices + 2];
        let mut row_of = vec![0; complex.dead.len()];
        let cells = 0..complex.dead.len();
        site_order::counting_sort(
            cells.clone(),
            |&cell| key(cell),
            &mut ends,
            |row, cell| row_of[cell] = row as u32,
        );
        let count = ends[vertices - 1];
        let row_count = ends[vertices];

        // The facet opposite corner i is the half-edge out of corner i + 1.
        let edge_at = |slot: u32| {
            let row = row_of[slot as usize >> 2];
            let position = 0b00_10_01 >> (2 * (slot & 3)) & 3;
            4 * row + select_unpredictable(row < count, position, 0)
        };
        let mut rows = vec![[[0; 2]; 3]; row_count as usize];
        for cell in cells {
            let row = row_of[cell];
            let corners = complex.corners[cell];
            let links = complex.links[cell];
            if row < count {
                let a = corners[0] - 1;
                let b = corners[1] - 1;
                let c = corners[2] - 1;
                rows[row as usize] = [
                    [b, edge_at(links[1])],
                    [c, edge_at(links[2])],
                    [a, edge_at(links[0])],
                ];
                self.outgoing[a as usize] = 4 * row;
                self.outgoing[b as usize] = 4 * row + 1;
                self.outgoing[c as usize] = 4 * row + 2;
            } else if row < row_count {
                let ghost = ghost_of(complex, cell);
                let tail = (ghost + 1) % 3;
                let head = (ghost + 2) % 3;
                let before = links[head] as usize >> 2;
                rows[row as usize] = outer_row(OuterEdge {
                    ends: [corners[tail] - 1, corners[head] - 1],
                    left: edge_at(complex.links[before][ghost_of(complex, before)]),
                    twin: edge_at(links[ghost]),
                    next: edge_at(links[tail]),
                });
            }
        }
        self.rows = rows;
        self.count = count as usize;
        self.work = complex.status.work;
    }

    /// Joins collinear points in order. The outer face runs out along the line, and back.
    fn load_line(&mut self) {
        let order = along_line(&self.points);
        let length = 2 * order.len().saturating_sub(1);
        let vertex = |step: usize| u32::from(order[step.min(length - step)]);
        let edge = |step: usize| 4 * (step % length) as u32;
        for step in 0..length {
            self.outgoing[vertex(step) as usize] = edge(step);
            self.rows.push(outer_row(OuterEdge {
                ends: [vertex(step), vertex(step + 1)],
                left: edge(length - step),
                twin: edge(length - 1 - step),
                next: edge(step + 1),
            }));
        }
    }

    /// How many vertices there are.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// How many triangles there are.
    #[inline]
    pub fn face_count(&self) -> usize {
        self.count
    }

    /// Where `vertex` is.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> Point3 {
        self.points[vertex.index()]
    }

    /// The position of `vertex`'s first occurrence in the input.
    #[inline]
    pub fn input_index(&self, vertex: VertexId) -> u32 {
        self.indices[vertex.index()]
    }

    /// The points that repeat earlier ones.
    pub fn duplicates(&self) -> &[Duplicate] {
        &self.duplicates
    }

    /// The direction along which the triangles are counterclockwise.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// How many triangles the construction visited.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The sides of `face`, counterclockwise.
    #[inline]
    pub fn sides(&self, face: FaceId) -> [HalfEdge; 3] {
        let first = 4 * u32::from(face);
        [
            HalfEdge::new(first),
            HalfEdge::new(first + 1),
            HalfEdge::new(first + 2),
        ]
    }

    /// The corners of `face`: where its sides start.
    #[inline]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        let [ab, bc, ca] = self.rows[face.index()];
        [
            VertexId::new(ca[HEAD]),
            VertexId::new(ab[HEAD]),
            VertexId::new(bc[HEAD]),
        ]
    }

    /// The twins of the sides of `face`.
    #[inline]
    pub fn twins(&self, face: FaceId) -> [HalfEdge; 3] {
        let [ab, bc, ca] = self.rows[face.index()];
        [
            HalfEdge::new(bc[LEFT]),
            HalfEdge::new(ca[LEFT]),
            HalfEdge::new(ab[LEFT]),
        ]
    }

    /// The number of the triangle on the left of `edge`. For the outer face it is beyond those of
    /// all triangles.
    #[inline]
    pub fn row(&self, edge: HalfEdge) -> usize {
        edge.index() >> 2
    }

    /// Which of its triangle's [sides](Self::sides) `edge` is.
    #[inline]
    pub fn position(&self, edge: HalfEdge) -> usize {
        edge.index() & 3
    }

    /// Where `edge` starts.
    #[inline]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        let edge = u32::from(edge);
        let previous = select_unpredictable(edge & 3 == 0, edge + 2, edge.wrapping_sub(1));
        VertexId::new(self.entry(previous)[HEAD])
    }

    /// Where `edge` ends.
    #[inline]
    pub fn head(&self, edge: HalfEdge) -> VertexId {
        VertexId::new(self.entry(edge.into())[HEAD])
    }

    /// The same edge, walked the other way.
    #[inline]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge::new(self.entry(next_in_row(edge.into()))[LEFT])
    }

    /// The next half-edge counterclockwise out of the same vertex.
    #[inline]
    pub fn turn_left(&self, edge: HalfEdge) -> HalfEdge {
        HalfEdge::new(self.entry(edge.into())[LEFT])
    }

    /// The next half-edge clockwise out of the same vertex.
    #[inline]
    pub fn turn_right(&self, edge: HalfEdge) -> HalfEdge {
        let twin = self.twin(edge);
        let is_outer = self.row(twin) >= self.count;
        HalfEdge::new(if is_outer {
            self.rows[self.row(twin)][2][LEFT]
        } else {
            next_in_row(twin.into())
        })
    }

    /// Some half-edge out of `vertex`, unless it is isolated.
    #[inline]
    pub fn outgoing(&self, vertex: VertexId) -> Option<HalfEdge> {
        let edge = self.outgoing[vertex.index()];
        if edge == ISOLATED {
            None
        } else {
            Some(HalfEdge::new(edge))
        }
    }

    /// The half-edges out of `vertex`, counterclockwise.
    #[inline]
    pub fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> {
        let first = self.outgoing(vertex);
        successors(first, move |&edge| {
            Some(self.turn_left(edge)).filter(|&next| Some(next) != first)
        })
    }

    /// Handles count four to a row, and entries three.
    #[inline]
    fn entry(&self, edge: u32) -> Entry {
        self.rows.as_flattened()[(edge - (edge >> 2)) as usize]
    }
}

#[inline]
fn next_in_row(edge: u32) -> u32 {
    select_unpredictable(edge & 3 == 2, edge & !3, edge + 1)
}

/// A half-edge of the outer face.
struct OuterEdge {
    ends: [u32; 2],
    left: u32,
    twin: u32,
    /// The half-edge that follows it around the outer face.
    next: u32,
}

/// The row in which the twin and the origin of `edge` are found just as in a triangle's.
fn outer_row(edge: OuterEdge) -> [Entry; 3] {
    [
        [edge.ends[1], edge.left],
        [edge.ends[1], edge.twin],
        [edge.ends[0], edge.next],
    ]
}

fn ghost_of(complex: &Complex, cell: usize) -> usize {
    complex.corners[cell]
        .iter()
        .position(|&corner| corner == GHOST)
        .expect("this cell has the ghost")
}

/// A site's number is its [`VertexId`].
impl Triangulated for Triangles {
    type Point = Point3;

    fn site_count(&self) -> usize {
        self.points.len()
    }

    #[inline]
    fn point(&self, site: u32) -> Point3 {
        self.points[site as usize]
    }

    #[inline]
    fn joined(&self, site: u32) -> impl Iterator<Item = u32> {
        self.star(VertexId::new(site))
            .map(|edge| self.head(edge).into())
    }

    fn hull_corners(&self) -> Vec<u32> {
        let outer = &self.rows[self.count..];
        let Some(first) = outer.first() else {
            return (0..self.points.len() as u32).collect();
        };
        if self.count == 0 {
            return vec![first[2][HEAD], outer[outer.len() / 2][2][HEAD]];
        }
        let around = successors(Some(first), |row| {
            Some(&self.rows[row[2][LEFT] as usize >> 2])
        });
        let mut hull: Vec<u32> = around.take(outer.len()).map(|row| row[0][HEAD]).collect();
        hull.reverse();
        turning_sites(&hull, |site| self.axis.project(self.points[site as usize]))
    }

    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>) {
        // Ascending numbers are already in curve order.
        let mut part = Self::of_sites(
            &self.points,
            Sites {
                order: sites,
                duplicates: Vec::new(),
            },
            self.axis,
        )
        .expect("a sample of the sites fits in the memory that their build gave back");
        let inputs = part
            .indices
            .iter()
            .map(|&site| self.indices[site as usize])
            .collect();
        let names = std::mem::replace(&mut part.indices, inputs);
        (part, names)
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn stars_and_faces_are_those_of_the_planar_map() {
        for seed in 0..300 {
            let random = &mut Random::new(seed);
            // One seed in three has collinear points.
            let breadth = f64::from(seed % 3 > 0);
            let places = samples::lattice::<2>(random, seed as usize % 40, 4);
            let points: Vec<_> = places.iter().map(|&[x, y]| [x, y * breadth, x]).collect();
            let members: Vec<u32> = (0..points.len() as u32).collect();
            let flat = Triangles::new(&points, members.clone(), Axis::Z);
            let planar = crate::triangulate_tilted(&points, members, Axis::Z);
            let map = planar.map();

            assert!(
                planar
                    .faces()
                    .iter()
                    .all(|face| flat.corners(face) == planar.corners(face))
            );
            assert_eq!(flat.face_count(), planar.faces().count());
            for vertex in map.vertices() {
                assert_eq!(flat.star(vertex).count(), map.star(vertex).count());
                for edge in flat.star(vertex) {
                    let same = map
                        .star(vertex)
                        .find(|&other| map.head(other) == flat.head(edge))
                        .unwrap();
                    assert_eq!(
                        (flat.origin(edge), flat.head(flat.twin(edge))),
                        (vertex, vertex)
                    );
                    assert_eq!(flat.twin(flat.twin(edge)), edge);
                    assert_eq!(
                        flat.head(flat.turn_left(edge)),
                        map.head(map.turn_left(same))
                    );
                    assert_eq!(flat.turn_right(flat.turn_left(edge)), edge);
                    let face = planar
                        .faces()
                        .left_of(same)
                        .map_or(flat.face_count(), FaceId::index);
                    assert_eq!(flat.row(edge).min(flat.face_count()), face);
                }
            }
            let mut corners = [flat.hull_corners(), planar.hull_corners()];
            for corners in corners.iter_mut() {
                corners.sort_unstable();
            }
            assert_eq!(corners[0], corners[1]);
        }
    }
}
